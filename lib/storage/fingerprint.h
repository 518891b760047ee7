/* Tells whether a checkpoint belongs to the data at hand. */
#ifndef KT_STORAGE_FINGERPRINT_H
#define KT_STORAGE_FINGERPRINT_H

#include "field/data.h"

#include <stdint.h>

/* Continues a checksum over the data, in which a callback counts by its values. */
kt_status kt_data_fingerprint(const kt_data *data, uint32_t *checksum);

#endif
