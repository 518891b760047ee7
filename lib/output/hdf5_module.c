/* The module that links HDF5. A file is built in memory, so that it is written like any other. */
#include "output/hdf5_file.h"

#include <hdf5.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1, MEMORY_STEP = 1 << 20 };

/* Most builds of HDF5 serve one thread at a time. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

/* Without time stamps, equal runs give equal files. */
static hid_t timeless(hid_t kind) {
  hid_t creation = H5Pcreate(kind);
  H5Pset_obj_track_times(creation, false);
  return creation;
}

static bool put_attribute(hid_t parent, const char *name, hid_t type, const void *value) {
  hid_t space = H5Screate(H5S_SCALAR),
        attribute = H5Acreate2(parent, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  bool written = H5Awrite(attribute, type, value) >= 0;
  return (H5Aclose(attribute) | H5Sclose(space)) >= 0 && written;
}

static bool put_column(hid_t group, hid_t text_type, const kt_result *table, size_t column) {
  const char *name = table->names[column];
  hsize_t rows = table->rows;
  /* A ringdown's table may have no row to tell by. */
  bool is_text = table->texts && ((rows > 0 && table->texts[column]) ||
                                  strcmp(name, "status") == 0 || strcmp(name, "message") == 0);
  void *cells = calloc(rows + 1, is_text ? sizeof(char *) : sizeof(double));
  for (size_t row = 0; cells && row < rows; row++)
    if (is_text)
      ((const char **)cells)[row] = table->texts[row * table->columns + column];
    else
      ((double *)cells)[row] = table->values[row * table->columns + column];
  hid_t type = is_text ? text_type : H5T_NATIVE_DOUBLE, space = H5Screate_simple(1, &rows, NULL);
  hid_t creation = timeless(H5P_DATASET_CREATE),
        dataset = H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
  bool written = cells && H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, cells) >= 0;
  free(cells);
  return (H5Dclose(dataset) | H5Sclose(space) | H5Pclose(creation)) >= 0 && written;
}

static bool put_table(hid_t file, hid_t text_type, const char *name, const kt_result *table) {
  hid_t creation = timeless(H5P_GROUP_CREATE),
        group = H5Gcreate2(file, name, H5P_DEFAULT, creation, H5P_DEFAULT);
  bool written = true;
  for (size_t column = 0; column < table->columns; column++)
    written = written && put_column(group, text_type, table, column);
  return (H5Gclose(group) | H5Pclose(creation)) >= 0 && written;
}

static bool fill(hid_t file, hid_t text_type, const kt_document *document) {
  const kt_result *table = document->table;
  bool written = put_attribute(file, "format_version", H5T_NATIVE_INT, &(int){FORMAT_VERSION}) &&
                 put_attribute(file, "subcommand", text_type, &document->measurement);
  for (size_t i = 0; written && i < document->entry_count; i++) {
    const kt_entry *own = &document->entries[i];
    written = isnan(own->number) && strcmp(own->text, "nan") != 0
                  ? put_attribute(file, own->name, text_type, &own->text)
                  : put_attribute(file, own->name, H5T_NATIVE_DOUBLE, &own->number);
  }
  written = written && put_table(file, text_type, "series", table);
  for (int i = 0; written && i < KT_MOST_PARTS && table->parts[i].table; i++)
    written = put_table(file, text_type, table->parts[i].name, table->parts[i].table);
  return written;
}

/* NULL after a failure. */
static char *make_image(const kt_document *document, size_t *size) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS), text_type = H5Tcopy(H5T_C_S1);
  H5Pset_fapl_core(access, MEMORY_STEP, false);
  H5Tset_size(text_type, H5T_VARIABLE);
  H5Tset_cset(text_type, H5T_CSET_UTF8);
  hid_t creation = timeless(H5P_FILE_CREATE),
        file = H5Fcreate("kerrtail in memory", H5F_ACC_TRUNC, creation, access);
  bool made = file >= 0 && fill(file, text_type, document) && H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0;
  ssize_t length = made ? H5Fget_file_image(file, NULL, 0) : -1;
  char *image = length > 0 ? calloc(*size = (size_t)length, 1) : NULL;
  made = image && H5Fget_file_image(file, image, *size) == length;
  if ((H5Fclose(file) | H5Tclose(text_type) | H5Pclose(access) | H5Pclose(creation)) >= 0 && made)
    return image;
  free(image);
  return NULL;
}

KT_API kt_hdf5_writer kt_hdf5_module_write;

kt_status kt_hdf5_module_write(const kt_document *document) {
  char *image = NULL;
  size_t size = 0;
  pthread_mutex_lock(&turn);
  /* This keeps HDF5 from printing its errors. */
  H5E_BEGIN_TRY { image = make_image(document, &size); }
  H5E_END_TRY;
  pthread_mutex_unlock(&turn);
  kt_status status = !image                                         ? KT_ERROR_IO
                     : document->write(image, size, document->user) ? KT_ERROR_CALLBACK
                                                                    : KT_OK;
  free(image);
  return status;
}
