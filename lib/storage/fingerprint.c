#include "storage/fingerprint.h"

#include "storage/archive.h"

#include <math.h>

kt_status kt_data_fingerprint(const kt_data *data, uint32_t *checksum) {
  enum { SAMPLES = 256 };
  for (const kt_term *term = data->terms; term < data->terms + data->count; term++) {
    const double facts[] = {
        term->type,         term->l,     term->centre, term->width, term->amplitude[0],
        term->amplitude[1], term->R_min, term->R_max};
    *checksum = kt_checksum_reals(*checksum, facts, KT_LENGTH(facts));
    const double in_r[] = {term->direction, term->frequency, term->r_min, term->r_max};
    if (kt_term_is_in_r(term))
      *checksum = kt_checksum_reals(*checksum, in_r, KT_LENGTH(in_r));
    if (term->samples)
      *checksum = kt_checksum_reals(*checksum, term->samples->values,
                                    KT_SAMPLE_COLUMNS * term->samples->count);
    for (int i = 1; term->callback && i <= SAMPLES; i++) {
      /* The callback need not be defined at the singularity. */
      double low = fmax(term->R_min, fmin(0.62, (term->R_min + term->R_max) / 2));
      cbig value[2];
      KT_TRY(kt_term_value(term, kt_big(low + (term->R_max - low) * i / (SAMPLES + 1)),
                           KT_VALUE_ROUGH, value));
      const double parts[] = {kt_big_double(value[0].re), kt_big_double(value[0].im),
                              kt_big_double(value[1].re), kt_big_double(value[1].im)};
      *checksum = kt_checksum_reals(*checksum, parts, KT_LENGTH(parts));
    }
  }
  return KT_OK;
}
