#include "stepper/elements/system.h"

#include "number/variant.h"

KT_VARIANT_TABLE(KT_EACH_VARIANT, element_kernels);

const kt_element_kernels *kt_element_kernels_for(kt_precision precision, kt_isa isa) {
  return variants[precision][isa];
}

kt_complex_scalar kt_complex_scalar_of(kt_precision precision, cbig value) {
  return (kt_complex_scalar){kt_scalar_of(precision, value.re), kt_scalar_of(precision, value.im)};
}

/* The second derivative follows from the first: 2 D_ij (D_ii - 1 / (x_i - x_j)) off the diagonal.
 */
static void fill_derivatives(const kt_lagrange *basis, kt_precision precision,
                             kt_complex_scalar *out) {
  for (int i = 0; i < basis->count; i++, out += basis->count) {
    big value[KT_MAX_NODES], first[KT_MAX_NODES], diagonal = BIG_ZERO;
    kt_lagrange_weights(basis, basis->nodes[i], value, first);
    for (int j = 0; j < basis->count; j++)
      if (j != i) {
        big second =
            big_mul3(kt_big(2), first[j],
                     big_sub(first[i], big_over(1, big_sub(basis->nodes[i], basis->nodes[j]))));
        diagonal = big_sub(diagonal, second);
        out[j] = kt_complex_scalar_of(precision, (cbig){first[j], second});
      }
    out[i] = kt_complex_scalar_of(precision, (cbig){first[i], diagonal});
  }
}

static void store_term(const kt_element_system *system, const kt_state *layout, size_t element,
                       size_t index, big value) {
  size_t lanes = system->pack / layout->words;
  kt_store(layout->precision, value,
           kt_element_terms(system, element / lanes) + index * system->pack + element % lanes,
           lanes);
}

static void store_extra(const kt_element_system *system, const kt_state *layout, size_t element,
                        size_t which, big value) {
  store_term(system, layout, element, system->nodes * KT_TERMS + which, value);
}

/* Lanes past the last element repeat it, so that their matrices can be factorised too. */
static void fill_element(const kt_operator *op, const kt_state *layout,
                         const kt_element_system *system, size_t slot) {
  size_t n = system->nodes, e = KT_MIN(slot, system->elements - 1);
  bool inner_join = e > 0, outer_join = e + 1 < system->elements;
  big scale = big_over(1, kt_grid_width(layout->grid, (int)e));
  for (size_t i = inner_join; i < n - outer_join; i++) {
    big terms[KT_TERMS];
    kt_operator_terms(op, kt_grid_radius(layout->grid, e * (n - 1) + i), terms);
    terms[KT_RR] = big_mul3(terms[KT_RR], scale, scale);
    terms[KT_TR] = big_mul(terms[KT_TR], scale);
    terms[KT_R] = big_mul(terms[KT_R], scale);
    terms[KT_R_IM] = big_mul(terms[KT_R_IM], scale);
    for (size_t t = 0; t < KT_TERMS; t++)
      store_term(system, layout, slot, i * KT_TERMS + t, terms[t]);
  }
  store_extra(system, layout, slot, KT_BLOCK_SCALE, scale);
  store_extra(system, layout, slot, KT_BLOCK_INNER_JOIN, kt_big(inner_join));
  store_extra(system, layout, slot, KT_BLOCK_OUTER_JOIN, outer_join ? scale : BIG_ZERO);
}

static kt_status allocate(const kt_state *layout, const kt_engine_options *options, size_t lanes,
                          kt_element_system *system) {
  size_t n = system->nodes, K = system->modes, cpack = 2 * system->pack,
         states = (size_t)options->states;
  size_t problems = system->blocks * system->poles * K,
         boundaries = kt_element_boundary_count(system, lanes) * cpack;
  size_t factors = kt_product(problems, kt_element_factor_size(system) * cpack),
         solutions = kt_product(problems * states, n * cpack);
  KT_TRY(kt_check_memory(((double)factors + (double)solutions) * sizeof(double)));
  KT_TRY(KT_NEW(system->derivatives, n * n));
  KT_TRY(KT_NEW(system->coupling, (2 * system->band + 1) * K));
  KT_TRY(KT_NEW(system->terms, system->blocks * (n * KT_TERMS + KT_BLOCK_EXTRAS) * system->pack));
  KT_TRY(KT_NEW(system->source_weights, system->poles * system->stages));
  KT_TRY(KT_NEW(system->eigenvalues, system->poles * K));
  KT_TRY(KT_NEW(system->harmonics, system->poles * K * K));
  KT_TRY(KT_NEW(system->factors, factors));
  KT_TRY(KT_NEW(system->pivots, problems * n * lanes));
  KT_TRY(KT_NEW(system->boundaries, boundaries * KT_BOUNDARY_ENTRIES));
  KT_TRY(KT_NEW(system->unknowns, kt_product(boundaries * KT_BOUNDARY_UNKNOWNS, states)));
  KT_TRY(KT_NEW(system->solutions, solutions));
  return options->sourced
             ? kt_forces_init(&system->forces, layout, layout->precision, system->stages)
             : KT_OK;
}

kt_status kt_element_system_build(const kt_operator *op, const kt_state *layout,
                                  const kt_engine_options *options, size_t poles, size_t lanes,
                                  kt_element_system *system) {
  kt_precision precision = layout->precision;
  size_t elements = (size_t)layout->grid->cells, K = (size_t)op->modes->count,
         stride = (size_t)kt_modes_stride(op->modes);
  *system = (kt_element_system){.nodes = (size_t)layout->grid->basis.count,
                                .elements = elements,
                                .blocks = (elements + lanes - 1) / lanes,
                                .modes = K,
                                .groups = (K + lanes - 1) / lanes,
                                .parts = (size_t)kt_modes_parts(op->modes),
                                .stride = stride,
                                .band = (size_t)kt_modes_band(op->modes),
                                .poles = poles,
                                .stages = (size_t)options->stages,
                                .pack = layout->words * lanes};
  KT_TRY(allocate(layout, options, lanes, system));
  fill_derivatives(&layout->grid->basis, precision, system->derivatives);
  for (size_t k = 0; k < K; k++) {
    system->laplacian[k] = kt_modes_laplacian(op->modes, (int)k);
    for (size_t j = 0, width = 2 * system->band + 1; j < width; j++)
      system->coupling[width * k + j] =
          kt_scalar_of(precision, kt_operator_Y(op, (int)k, (int)j - (int)system->band));
  }
  for (size_t slot = 0; slot < system->blocks * lanes; slot++)
    fill_element(op, layout, system, slot);
  return KT_OK;
}

void kt_element_system_free(kt_element_system *system) {
  void *arrays[] = {system->derivatives,    system->coupling,    system->terms,
                    system->source_weights, system->eigenvalues, system->harmonics,
                    system->factors,        system->pivots,      system->boundaries,
                    system->unknowns,       system->solutions};
  for (size_t i = 0; i < KT_LENGTH(arrays); i++)
    kt_dealloc(arrays[i]);
  kt_forces_free(&system->forces);
}

static kt_status weigh_sources(const kt_state *layout, const kt_frame_step *step,
                               kt_element_system *system) {
  cbig(*weights)[KT_MAX_STAGES];
  KT_TRY(KT_NEW(weights, system->poles));
  kt_frame_source(step, weights);
  for (size_t j = 0; j < system->poles; j++)
    for (size_t i = 0; i < system->stages; i++)
      system->source_weights[j * system->stages + i] =
          kt_complex_scalar_of(layout->precision, weights[j][i]);
  kt_dealloc(weights);
  return KT_OK;
}

kt_status kt_element_system_shift(const kt_operator *op, const kt_state *layout,
                                  const kt_frame_step *step, kt_element_system *system) {
  /* Without X or a rotation, a pole's conjugate has the conjugate harmonics. */
  size_t K = system->modes,
         distinct = op->modes->s == 0 && step->omega == 0 ? system->stages / 2 : system->poles;
  if (system->forces.values)
    KT_TRY(weigh_sources(layout, step, system));
  cbig *values;
  KT_TRY(KT_NEW(values, K * (K + 1)));
  kt_status status = KT_OK;
  for (size_t j = 0; j < distinct && status == KT_OK; j++) {
    cbig s = kt_frame_shift(step, (int)j);
    status = kt_operator_separate(op, s, values, values + K);
    for (size_t pole = j; pole < system->poles; pole += distinct) {
      system->shifts[pole] =
          kt_complex_scalar_of(layout->precision, pole == j ? s : cbig_conjugate(s));
      for (size_t i = 0; i < K * (K + 1); i++)
        *(i < K ? &system->eigenvalues[pole * K + i] : &system->harmonics[pole * K * K + i - K]) =
            kt_complex_scalar_of(layout->precision,
                                 pole == j ? values[i] : cbig_conjugate(values[i]));
    }
  }
  kt_dealloc(values);

  return status;
}
