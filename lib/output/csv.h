/* A result as CSV. */
#ifndef KT_OUTPUT_CSV_H
#define KT_OUTPUT_CSV_H

#include "output/document.h"

kt_status kt_write_csv(const kt_document *document);

#endif
