/* The rules here only aim. The one-call layer verifies what they give against a second resolution.
 */
#include "plan/resolution.h"

#include "background/coefficients.h"
#include "plan/mesh.h"
#include "support/environment.h"

#include <kerrtail/stepper.h>
#include <math.h>

static int stages_for(const kt_resolution *wish, double wanted) {
  return (int)fmin(fmax(2 * ceil(wanted / 2), 6),
                   wish->most_stages ? wish->most_stages : KT_MAX_STAGES);
}

static kt_schedule tail_schedule(const kt_resolution *wish) {
  return (kt_schedule){.stages = stages_for(wish, wish->digits + fmax(wish->l - 6, 0) / 2),
                       .per_octave = 8 + wish->l / 4 + wish->extra_steps,
                       .first = fmin(1, wish->until / 64)};
}

/* The phase of an oscillation over which a polynomial of this degree keeps the digits. */
static double phase_for(int degree, double digits) {
  return 4 * pow(tgamma(degree + 1) * pow(10, -digits), 1.0 / degree);
}

static kt_schedule waveform_schedule(const kt_background *background, const kt_resolution *wish,
                                     const kt_mesh *mesh, int nodes) {
  kt_schedule schedule = {.stages = stages_for(wish, 0.8 * wish->digits + 4),
                          .per_octave = (int)wish->digits + 2 + wish->l / 2};
  double phase = phase_for(schedule.stages, wish->digits);
  double burst = fmax(mesh->gone[0], mesh->gone[1]),
         damping = kt_background_damping(background, wish->m);
  double ring_step = phase / kt_background_ringing(background, wish->l, wish->m);
  double ring_end =
      burst + (2.3 * wish->digits + 5.0 * (wish->l + 2)) / fmax(damping, 1 / KT_MAX_T);
  schedule.first = wish->from < ring_end ? ring_step : INFINITY;
  schedule.limits[0].step = schedule.first;
  schedule.limits[0].until = wish->from < ring_end ? ring_end : 0;
  if (wish->from > 4 * burst) {
    /* What the steps do not resolve has died by then, in the field and in the scheme. */
    schedule.per_octave += (int)wish->digits;
    schedule.first = fmin(schedule.first, wish->from / (wish->from < ring_end ? 32 : 512));
    return schedule;
  }
  for (int way = 0; way < 2; way++) {
    schedule.limits[1 + way].step =
        mesh->crossing[way] * phase / phase_for(nodes - 1, wish->digits) * 1.2;
    schedule.limits[1 + way].until = way == 0 ? mesh->gone[0] : mesh->gone[0] + mesh->gone[1];
    schedule.first = fmin(schedule.first, schedule.limits[1 + way].step);
  }
  return schedule;
}

static kt_status choose_mesh(const kt_background *background, const kt_data *data,
                             const kt_resolution *wish, int nodes, kt_mesh *mesh) {
  /* The test cannot see past 14 digits; beyond them it is made at a lower degree. */
  kt_mesh_request request = {
      .inner_edge = wish->inner_edge, .until = wish->until, .tolerance = 1e-4, .degree = 16};
  if (wish->waveform) {
    /* What the elements miss of a pulse lingers on the grid while the field decays. */
    request.tolerance = pow(10, -(wish->digits + 2));
    request.degree = (int)((nodes - 1) * fmin(1, pow(14 / (wish->digits + 2), 1.1)));
  }
  KT_TRY(kt_mesh_build(background, data, &request, mesh));
  request.follow = wish->waveform && wish->from <= 4 * fmax(mesh->gone[0], mesh->gone[1]);
  if (request.follow)
    KT_TRY(kt_mesh_build(background, data, &request, mesh));
  return wish->cells ? kt_mesh_resample(mesh, wish->cells) : KT_OK;
}

kt_status kt_grid_create_resolved(const kt_background *background, const kt_data *data,
                                  const kt_resolution *wish, kt_grid **grid, double *burst) {
  kt_mesh *mesh;
  KT_TRY(KT_NEW(mesh, 1));
  /* Every further octave of T multiplies the effect of an error in the graded elements. */
  double wanted = wish->waveform ? 1.3 * wish->digits + 7
                                 : wish->digits + 2 + 0.9 * log10(fmax(wish->until, 1e3));
  int nodes = (int)fmin(ceil(wanted + wish->l / 2.0), KT_MAX_NODES);
  kt_status status = choose_mesh(background, data, wish, nodes, mesh);
  KT_THEN(status, kt_grid_create_elements(background, mesh->edges, (size_t)mesh->count + 1,
                                          wish->nodes ? wish->nodes : nodes, grid));
  if (status == KT_OK) {
    (*grid)->default_steps =
        wish->waveform ? waveform_schedule(background, wish, mesh, nodes) : tail_schedule(wish);
    (*grid)->reach = fmax(wish->until, 1);
    if (burst)
      *burst = fmax(mesh->gone[0], mesh->gone[1]);
  }
  kt_dealloc(mesh);
  return status;
}

static kt_status create_for(const kt_background *background, const kt_data *data, double until,
                            kt_resolution wish, kt_grid **grid) {
  KT_NOT_NULL(background);
  KT_NOT_NULL(data);
  big time;
  KT_TRY(kt_background_time(background, "until", until, &time));
  KT_REQUIRE(until > 0, "until = %s must be greater than 0", KT_NUMBER(until));
  wish.until = kt_big_double(time);
  wish.inner_edge = kt_big_double(background->R_plus);
  wish.m = kt_data_modes_of(data).l_max;
  wish.l = wish.m + 2;
  return kt_grid_create_resolved(background, data, &wish, grid, NULL);
}

kt_status kt_grid_create_for_waveform(const kt_background *background, const kt_data *data,
                                      double until, double tolerance, kt_grid **grid) {
  KT_ENTER();
  KT_OUTPUT(grid);
  KT_TRY(kt_check_real("tolerance", tolerance, 1e-24, 0.1));
  return create_for(background, data, until,
                    (kt_resolution){.waveform = true, .digits = 2 - log10(tolerance)}, grid);
}

kt_status kt_grid_create_for_tail(const kt_background *background, const kt_data *data,
                                  double until, kt_grid **grid) {
  KT_ENTER();
  KT_OUTPUT(grid);
  return create_for(background, data, until, (kt_resolution){.digits = KT_TAIL_DIGITS}, grid);
}
