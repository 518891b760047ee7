/* A result as an HDF5 file. It is built in memory, so that it is written like any other output. */
#include "command.h"

#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

static const char *const PARTS[] = {"slices", "history", "fits", "scan", "harmonics"};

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

static bool put_setting(hid_t file, hid_t text_type, const char *name, const char *value) {
  char *end;
  double number = strtod(value, &end);
  return end != value && !*end ? put_attribute(file, name, H5T_NATIVE_DOUBLE, &number)
                               : put_attribute(file, name, text_type, &value);
}

static bool put_column(hid_t group, hid_t text_type, const kt_result *table, const char *name) {
  hsize_t rows = kt_result_rows(table);
  /* A ringdown's table may have no row to tell by. */
  bool is_text =
      kt_result_text(table, 0, name) || strcmp(name, "status") == 0 || strcmp(name, "message") == 0;
  void *values = allocate(rows, is_text ? sizeof(char *) : sizeof(double));
  for (size_t row = 0; is_text && row < rows; row++)
    ((const char **)values)[row] = kt_result_text(table, row, name);
  if (!is_text)
    check(kt_result_column(table, name, values, rows));
  hid_t type = is_text ? text_type : H5T_NATIVE_DOUBLE, space = H5Screate_simple(1, &rows, NULL);
  hid_t creation = timeless(H5P_DATASET_CREATE),
        dataset = H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
  bool written = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
  return (H5Dclose(dataset) | H5Sclose(space) | H5Pclose(creation)) >= 0 && written;
}

static bool put_table(hid_t file, hid_t text_type, const char *name, const kt_result *table) {
  if (!table)
    return true;
  hid_t creation = timeless(H5P_GROUP_CREATE),
        group = H5Gcreate2(file, name, H5P_DEFAULT, creation, H5P_DEFAULT);
  bool written = true;
  for (int c = 0; kt_result_column_name(table, c); c++)
    written = written && put_column(group, text_type, table, kt_result_column_name(table, c));
  return (H5Gclose(group) | H5Pclose(creation)) >= 0 && written;
}

static bool fill(hid_t file, hid_t text_type, const job *work, const kt_result *result,
                 const char *warning) {
  bool written = put_attribute(file, "format_version", H5T_NATIVE_INT, &(int){FORMAT_VERSION}) &&
                 put_setting(file, text_type, "subcommand", SUBCOMMAND_NAMES[work->given->what]) &&
                 (!warning || put_setting(file, text_type, "warning", warning));
  if (work->given->text[FLAG_AT] && uses_flag(work->given->what, FLAG_AT))
    written = written && put_attribute(file, "at", text_type, &work->given->text[FLAG_AT]);
  const char *name;
  for (int i = 0; written && (name = kt_result_setting_name(result, i)); i++)
    written = put_setting(file, text_type, name, kt_result_setting(result, name));
  written = written && put_table(file, text_type, "series", result);
  for (const char *const *part = PARTS; written && part < PARTS + LENGTH(PARTS); part++)
    written = put_table(file, text_type, *part, kt_result_part(result, *part));
  return written;
}

bool write_hdf5(FILE *stream, const job *work, const kt_result *result, const char *warning) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS), text_type = H5Tcopy(H5T_C_S1);
  H5Pset_fapl_core(access, 1 << 20, false);
  H5Tset_size(text_type, H5T_VARIABLE);
  H5Tset_cset(text_type, H5T_CSET_UTF8);
  hid_t creation = timeless(H5P_FILE_CREATE),
        file = H5Fcreate("kerrtail in memory", H5F_ACC_TRUNC, creation, access);
  bool written = file >= 0 && fill(file, text_type, work, result, warning) &&
                 H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0;
  ssize_t size = written ? H5Fget_file_image(file, NULL, 0) : -1;
  void *image = size > 0 ? allocate((size_t)size, 1) : NULL;
  written = image && H5Fget_file_image(file, image, (size_t)size) == size &&
            fwrite(image, 1, (size_t)size, stream) == (size_t)size;
  return (H5Fclose(file) | H5Tclose(text_type) | H5Pclose(access) | H5Pclose(creation)) >= 0 &&
         written;
}
