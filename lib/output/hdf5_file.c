#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for dladdr. */
#endif
#include "output/hdf5_file.h"

#include "output/module_place.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>

static const char MODULE[] = KT_HDF5_MODULE;

/* Beside this code, wherever that has been moved, or else where it is installed. The loader's
 * $ORIGIN serves a program too, but under a sanitizer it means the sanitizer's folder. */
static void *open_module(void) {
  Dl_info own = {0};
  bool known = dladdr(MODULE, &own) && own.dli_fname && own.dli_fname[0] == '/';
  const char *const beside[] = {known ? own.dli_fname : NULL, "$ORIGIN/", KT_LIBRARY_FOLDER "/"};
  void *module = NULL;
  for (size_t i = !known; i < KT_LENGTH(beside) && !module; i++) {
    char path[PATH_MAX];
    kt_format(path, sizeof path, "%.*s/%s", (int)(strrchr(beside[i], '/') - beside[i]), beside[i],
              MODULE);
    /* HDF5 has a hook at exit, so it must stay. */
    module = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!module) {
      const char *reason = dlerror();
      kt_extend_message("; %.140s", reason ? reason : path);
    }
  }
  return module;
}

static kt_status load(kt_hdf5_writer **writer) {
  if (!MODULE[0])
    return KT_FAIL_OF("path", KT_ERROR_UNAVAILABLE,
                      "this build lacks HDF5; write a .csv file, or build with -Dhdf5=enabled");
  if (!dlsym(RTLD_DEFAULT, "dlopen"))
    return KT_FAIL_OF("path", KT_ERROR_UNAVAILABLE,
                      "a wholly static program cannot load HDF5; write a .csv file, or link "
                      "without -static");
  kt_error kept = kt_latest_error();
  kt_set_message("cannot load the module for HDF5");
  void *module = open_module(), *function = module ? dlsym(module, KT_HDF5_WRITER) : NULL;
  if (module)
    dlclose(module);
  memcpy(writer, &function, sizeof function);
  return function ? kt_restore_error(&kept, KT_OK) : kt_blame("path", KT_ERROR_UNAVAILABLE);
}

kt_status kt_check_hdf5(void) { return load(&(kt_hdf5_writer *){NULL}); }

kt_status kt_write_hdf5(const kt_document *document) {
  kt_hdf5_writer *writer;
  KT_TRY(load(&writer));
  kt_status status = writer(document);
  return status == KT_OK               ? KT_OK
         : status == KT_ERROR_CALLBACK ? kt_document_refused()
                                       : KT_FAIL(status, "HDF5 could not build the file in memory");
}
