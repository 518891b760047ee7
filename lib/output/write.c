/* From a result to a file, in either format. */
#include "output/csv.h"
#include "output/hdf5_file.h"
#include "storage/file.h"
#include "support/environment.h"

#include <string.h>

kt_output_format kt_output_format_of(const char *path) {
  const char *suffix = path ? strrchr(path, '.') : NULL;
  bool is_hdf5 = suffix && (strcmp(suffix, ".h5") == 0 || strcmp(suffix, ".hdf5") == 0);
  return is_hdf5 ? KT_OUTPUT_HDF5 : KT_OUTPUT_CSV;
}

kt_status kt_output_check(const char *path) {
  KT_ENTER();
  KT_TRY(kt_output_format_of(path) == KT_OUTPUT_HDF5 ? kt_check_hdf5() : KT_OK);
  return kt_file_check(path);
}

kt_status kt_result_stream(const kt_result *result, kt_output_format format, const char *notes,
                           kt_write_callback write, void *user) {
  KT_ENTER();
  KT_NOT_NULL(result);
  KT_CHECK_INT("format", (int)format, KT_OUTPUT_CSV, KT_OUTPUT_HDF5);
  KT_NOT_NULL(write);
  kt_document document;
  kt_status status = kt_document_open(result, notes, write, user, &document);
  KT_THEN(status, format == KT_OUTPUT_HDF5 ? kt_write_hdf5(&document) : kt_write_csv(&document));
  kt_document_close(&document);
  return status;
}

typedef struct {
  kt_file *file;
  kt_status status;
  kt_error error;
} destination;

static int write_to_file(const char *bytes, size_t count, void *user) {
  destination *to = user;
  to->status = kt_file_write(to->file, bytes, count);
  to->error = kt_latest_error();
  return to->status != KT_OK;
}

kt_status kt_result_write(const kt_result *result, const char *path) {
  KT_NOT_NULL(result);
  destination to = {0};
  KT_TRY(kt_file_create(path, &to.file));
  kt_status status = kt_result_stream(result, kt_output_format_of(path), NULL, write_to_file, &to);
  if (to.status != KT_OK)
    status = kt_restore_error(&to.error, to.status);
  KT_THEN(status, kt_file_commit(to.file));
  kt_file_free(to.file);
  return status;
}
