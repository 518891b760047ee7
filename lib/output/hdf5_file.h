/* A result as HDF5. That library brings dozens of others, and a host may have its own. So only a
 * module links it, which is loaded when such a file is first written. */
#ifndef KT_OUTPUT_HDF5_FILE_H
#define KT_OUTPUT_HDF5_FILE_H

#include "output/document.h"

/* Loads the module, or says why it cannot. */
kt_status kt_check_hdf5(void);

kt_status kt_write_hdf5(const kt_document *document);

/* The module's one function. It cannot call the library, and so sets no message. KT_ERROR_CALLBACK
 * is a failure of the document's callback, and KT_ERROR_IO any other. */
typedef kt_status kt_hdf5_writer(const kt_document *document);
#define KT_HDF5_WRITER "kt_hdf5_module_write"

#endif
