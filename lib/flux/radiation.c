/* At scri Psi is r phi_2 or r psi_4. With the wave w, which is Psi for s = -1 and its time integral
 * for s = -2, and with the time integral p of the wave,
 *   dE/dT = |w|^2 / (2 pi |s|),   dJ/dT = Re(conj(w) (-i m p)) / (2 pi |s|). */
#include "flux/radiation.h"

#include "spectral/scri.h"

/* The weights of the real and imaginary parts of a window of modes, in one part of a result. */
typedef struct {
  kt_scalar of[2][2 * KT_SCRI_WINDOW];
} stencil;

typedef struct {
  stencil value[KT_SCRI_INTEGRAL], slope[KT_SCRI_INPUTS];
} rule;

/* The field, and its slope in R. */
enum { VALUES, SLOPES, PROBES };

/* Complex numbers for each mode: the first integral, its slope in R, and the second. */
enum { ONCE, ONCE_R, TWICE, INTEGRALS };

struct kt_radiation {
  const kt_scalar_kernels *scalar;
  int s;
  size_t modes, rows; /* Of a state. */
  kt_scalar factors[KT_QUANTITIES];
  kt_probe probes[PROBES];
  rule *rules;
  kt_scalar *samples[PROBES]; /* Each has space for a kt_trace. */
  kt_scalar *integrals[INTEGRALS];
};

kt_status kt_check_radiation(int s, double R) {
  KT_REQUIRE_OF(
      "spin_weight", s <= 0,
      "spin weight = %d must be -2, -1 or 0 for fluxes; the radiation at scri is in spin weight %d",
      s, -s);
  KT_REQUIRE_OF("R", s == 0 || R == KT_SCRI,
                "R = %s must be 1 (scri) for the fluxes of spin weight %d", KT_NUMBER(R), s);
  return KT_OK;
}

static void round_stencils(kt_precision precision, const cbig (*exact)[KT_SCRI_WINDOW],
                           size_t count, stencil *out) {
  for (size_t input = 0; input < count; input++)
    for (size_t i = 0; i < KT_SCRI_WINDOW; i++) {
      kt_scalar *re = out[input].of[0] + 2 * i, *im = out[input].of[1] + 2 * i;
      re[0] = im[1] = kt_scalar_of(precision, exact[input][i].re);
      im[0] = kt_scalar_of(precision, exact[input][i].im);
      re[1] = kt_scalar_kernels_for(precision)->negate(&im[0]);
    }
}

static kt_status make_rules(const kt_operator *op, kt_precision precision, kt_radiation *self) {
  kt_scri_rule *exact;
  KT_TRY(KT_NEW(self->rules, self->modes));
  KT_TRY(KT_NEW(exact, self->modes));
  kt_operator_scri_rules(op, exact);
  for (size_t k = 0; k < self->modes; k++) {
    const kt_scri_rule *own = &exact[k];
    round_stencils(precision, own->value, KT_SCRI_INTEGRAL, self->rules[k].value);
    round_stencils(precision, own->slope, KT_SCRI_INPUTS, self->rules[k].slope);
  }
  kt_dealloc(exact);
  return KT_OK;
}

static void make_probes(const kt_state *layout, kt_probe probes[PROBES]) {
  kt_grid_probe(layout->grid, kt_big(1), layout->precision, &probes[VALUES]);
  probes[SLOPES] = probes[VALUES];
  for (size_t i = 0; i < probes[SLOPES].count; i++) {
    kt_taylor_series weights;
    kt_grid_taylor(layout->grid, kt_big(1), (int)i, 2, weights);
    probes[SLOPES].value[i] = probes[VALUES].slope[i];
    probes[SLOPES].slope[i] = kt_scalar_of(layout->precision, big_times(2, weights[2]));
  }
}

kt_status kt_radiation_create(const kt_operator *op, const kt_state *layout,
                              kt_radiation **radiation) {
  KT_TRY(KT_NEW(*radiation, 1));
  kt_radiation *self = *radiation;
  self->scalar = kt_scalar_kernels_for(layout->precision);
  self->s = op->modes->s;
  self->modes = (size_t)op->modes->count;
  self->rows = kt_state_rows(layout);
  big norm = big_over(-0.5 / self->s, kt_big_pi());
  self->factors[KT_ENERGY] = kt_scalar_of(layout->precision, norm);
  self->factors[KT_ANGMOM] = kt_scalar_of(layout->precision, big_times(op->modes->m, norm));
  make_probes(layout, self->probes);
  for (int i = 0; i < PROBES; i++)
    KT_TRY(KT_NEW(self->samples[i], KT_MAX_STAGES * self->rows));
  for (int i = 0; i < INTEGRALS; i++)
    KT_TRY(KT_NEW(self->integrals[i], layout->components));
  return make_rules(op, layout->precision, self);
}

void kt_radiation_free(kt_radiation *radiation) {
  if (!radiation)
    return;
  for (int i = 0; i < PROBES; i++)
    kt_dealloc(radiation->samples[i]);
  for (int i = 0; i < INTEGRALS; i++)
    kt_dealloc(radiation->integrals[i]);
  kt_dealloc(radiation->rules);
  kt_dealloc(radiation);
}

static void apply(const kt_radiation *self, bool slope, const kt_scalar *const *inputs,
                  kt_scalar *out) {
  for (size_t row = 0; row < 2 * self->modes; row++) {
    size_t k = row / 2, below = KT_MIN(k, KT_MAX_BAND),
           count = below + KT_MIN(self->modes - k, KT_MAX_BAND + 1);
    const stencil *stencils = slope ? self->rules[k].slope : self->rules[k].value;
    out[row] = (kt_scalar){{0}};
    for (size_t i = 0; i < (slope ? KT_SCRI_INPUTS : KT_SCRI_INTEGRAL); i++) {
      kt_scalar term = self->scalar->dot(stencils[i].of[row % 2] + 2 * (KT_MAX_BAND - below),
                                         kt_span_of(inputs[i] + 2 * (k - below), 1), 2 * count);
      out[row] = self->scalar->add(&out[row], &term);
    }
  }
}

/* From the samples at one instant. */
static void find_fluxes(const kt_radiation *self, size_t instant, kt_scalar out[KT_QUANTITIES]) {
  const kt_scalar_kernels *scalar = self->scalar;
  size_t parts = 2 * self->modes;
  kt_scalar *const *integrals = self->integrals;
  const kt_scalar *psi = self->samples[VALUES] + instant * self->rows,
                  *psi_R = self->samples[SLOPES] + instant * self->rows,
                  *inputs[KT_SCRI_INPUTS] = {psi,
                                             psi + KT_FIELD_PSI_T * parts,
                                             psi + KT_FIELD_PSI_R * parts,
                                             integrals[ONCE],
                                             psi_R + KT_FIELD_PSI_T * parts,
                                             psi_R + KT_FIELD_PSI_R * parts},
                  *wave = psi, *potential = integrals[ONCE];
  apply(self, false, inputs, integrals[ONCE]);
  if (self->s == -2) {
    apply(self, true, inputs, integrals[ONCE_R]);
    apply(self, false, (const kt_scalar *[KT_SCRI_INPUTS]){integrals[ONCE], psi, integrals[ONCE_R]},
          integrals[TWICE]);
    wave = integrals[ONCE];
    potential = integrals[TWICE];
  }
  kt_scalar turning = {{0}};
  for (size_t re = 0; re < parts; re += 2) {
    kt_scalar term = scalar->dot((kt_scalar[]){scalar->negate(&wave[re + 1]), wave[re]},
                                 kt_span_of(potential + re, 1), 2);
    turning = scalar->add(&turning, &term);
  }
  kt_scalar squares = scalar->dot(wave, kt_span_of(wave, 1), parts);
  out[KT_ENERGY] = scalar->multiply(&self->factors[KT_ENERGY], &squares);
  out[KT_ANGMOM] = scalar->multiply(&self->factors[KT_ANGMOM], &turning);
}

void kt_radiation_of_state(kt_radiation *radiation, const kt_state *state,
                           kt_scalar out[KT_QUANTITIES]) {
  for (int i = 0; i < PROBES; i++)
    kt_state_sample(state, &radiation->probes[i], radiation->samples[i]);
  find_fluxes(radiation, 0, out);
}

void kt_radiation_integrals(kt_radiation *radiation, const kt_state *state, kt_scalar *rows) {
  kt_scalar fluxes[KT_QUANTITIES];
  kt_radiation_of_state(radiation, state, fluxes);
  for (size_t row = 0; row < state->components; row++) {
    rows[row] = radiation->integrals[TWICE][row];
    rows[state->components + row] = radiation->integrals[ONCE][row];
  }
}

void kt_radiation_integrate(kt_radiation *radiation, kt_stepper *stepper, int state,
                            kt_scalar sums[KT_QUANTITIES]) {
  kt_trace trace = {.modes = radiation->modes, .fields = KT_FIELDS};
  for (int i = 0; i < (radiation->s == -2 ? PROBES : SLOPES); i++) {
    trace.samples = radiation->samples[i];
    stepper->method->trace(stepper->engine, &stepper->step, state, &radiation->probes[i], &trace);
  }
  for (int node = 0; node < trace.nodes; node++) {
    kt_scalar rates[KT_QUANTITIES];
    find_fluxes(radiation, (size_t)node, rates);
    kt_accumulate(radiation->scalar, &trace.weights[node], rates, sums);
  }
}
