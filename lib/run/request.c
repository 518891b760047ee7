#include "run/request.h"

kt_problem kt_request_problem(const kt_request *request, const kt_meter *meter,
                              kt_outputs outputs) {
  const kt_options *options = &request->options;
  kt_problem problem = {.equation = request->equation,
                        .data = &request->drives->terms,
                        .sets = 1,
                        .drives = request->drives,
                        .demands = meter->demands,
                        .derivative = options->derivative,
                        .radii = outputs.radii,
                        .radius_count = outputs.radius_count,
                        .slices = options->slices,
                        .method = options->method,
                        .fixed = options->fixed};
  if (meter->demands.sums_modes)
    return problem;
  problem.floor = options->floor * pow(request->equation->background->mass, options->derivative);
  for (size_t i = 0; i < outputs.l_count; i++) {
    problem.l = KT_MAX(problem.l, outputs.l[i]);
    problem.lowest_l = i == 0 ? problem.l : KT_MIN(problem.lowest_l, outputs.l[i]);
  }
  return problem;
}

kt_outputs kt_request_outputs(const kt_request *request) {
  kt_outputs own = request->outputs;
  return own.l_count > 0 ? own : (kt_outputs){own.radii, own.radius_count, &request->lowest_l, 1};
}

int kt_request_digits(const kt_request *request) {
  static const double FINEST_DOUBLE_TOLERANCE = 1e-15;
  kt_precision precision = request->options.fixed.precision ? request->options.fixed.precision
                           : request->options.tolerance < FINEST_DOUBLE_TOLERANCE
                               ? KT_PRECISION_DD
                               : KT_PRECISION_DOUBLE;
  return precision == KT_PRECISION_DOUBLE ? 0 : (int)ceil(kt_precision_digits(precision)) + 2;
}

void kt_request_describe_equation(const kt_request *request, kt_result *table) {
  kt_result_add_text(table, "version", kt_version());
  kt_result_add_number(table, "mass", request->equation->background->mass);
  kt_result_add_number(table, "spin", request->equation->background->spin);
  const kt_m_list *list = &request->options.m;
  char text[KT_MESSAGE_SIZE] = "";
  for (size_t i = 0; i < KT_MAX(list->count, 1); i++)
    kt_append(text, sizeof text, "%s%d", i ? "," : "",
              list->count ? list->values[i] : request->equation->m);
  kt_result_add_text(table, "m", list->all ? "all" : text);
  if (request->equation->s != 0)
    kt_result_add_number(table, "spin_weight", request->equation->s);
  if (request->options.strain)
    kt_result_add_number(table, "strain", 1);
}

void kt_request_describe(const kt_request *request, const kt_pass *pass, kt_result *table) {
  const kt_settings *settings = &pass->record->settings;
  kt_request_describe_equation(request, table);
  kt_drives_describe(request->drives, table);
  if (request->options.derivative)
    kt_result_add_number(table, "derivative", request->options.derivative);
  kt_result_add_number(table, "horizon", kt_background_horizon(request->equation->background));
  kt_result_add_text(table, "method", request->options.method == KT_METHOD_FD ? "fd" : "elements");
  kt_result_add_text(table, "precision", kt_precision_name(settings->precision));
  kt_result_add_number(table, "modes", settings->modes);
  kt_result_add_number(table, "cells", settings->cells);
  kt_result_add_number(table, "inner_edge", settings->inner_edge);
  kt_result_add_number(table, "step", settings->step);
  if (request->options.method == KT_METHOD_FD) {
    kt_result_add_number(table, "dissipation", settings->dissipation);
  } else {
    kt_result_add_number(table, "nodes", settings->nodes);
    kt_result_add_number(table, "stages", settings->stages);
    kt_result_add_number(table, "steps_per_octave", settings->per_octave);
  }
  kt_result_add_number(table, "threads", request->runner->threads);
  kt_result_add_text(table, "isa", kt_isa_name(settings->isa));
}
