/* From flags to calls of the library. */
#include "command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void set_options(const arguments *given, kt_run *run) {
  kt_method method = (kt_method)CHOICE(given, FLAG_METHOD, "fd", "elements");
  bool elements = method == KT_METHOD_ELEMENTS;
  check(kt_run_set_method(run, method));
  check(kt_run_set_derivative(run, integer_or(given, FLAG_DERIVATIVE, 0, KT_MAX_DERIVATIVE, 0)));
  check(kt_run_set_precision(
      run, (kt_precision)CHOICE(given, FLAG_PRECISION, "double", "dd", "td", "qd", "quad")));
  check(kt_run_set_isa(run, (kt_isa)CHOICE(given, FLAG_ISA, "baseline", "neon", "avx2", "avx512")));
  check(kt_run_set_tolerance(run, positive_or(given, FLAG_TOLERANCE, KT_AUTO)));
  check(kt_run_set_floor(run, real_or(given, FLAG_FLOOR, 0)));
  check(kt_run_set_cells(run, integer_or(given, FLAG_CELLS, elements ? 1 : KT_MIN_CELLS,
                                         elements ? KT_MAX_ELEMENTS : KT_MAX_CELLS, KT_AUTO)));
  check(kt_run_set_modes(run, integer_or(given, FLAG_MODES, 1, KT_MAX_MODES, KT_AUTO)));
  check(kt_run_set_nodes(run, integer_or(given, FLAG_NODES, KT_MIN_NODES, KT_MAX_NODES, KT_AUTO)));
  check(kt_run_set_step(run, positive_or(given, FLAG_STEP, KT_AUTO)));
  check(kt_run_set_stages(run, integer_or(given, FLAG_STAGES, 2, KT_MAX_STAGES, KT_AUTO)));
  check(kt_run_set_steps_per_octave(run, integer_or(given, FLAG_PER_OCTAVE, 1, 1000000, KT_AUTO)));
  check(kt_run_set_threads(run, integer_or(given, FLAG_THREADS, 1, KT_MAX_THREADS, KT_AUTO)));
  if (given->text[FLAG_DISSIPATION])
    check(kt_run_set_dissipation(run, real_or(given, FLAG_DISSIPATION, 0)));
  check(kt_run_set_strain(run, given->text[FLAG_STRAIN] != NULL));
  check(kt_run_set_dry(run, given->text[FLAG_ESTIMATE] != NULL));
  check(kt_run_set_slices(run, integer_or(given, FLAG_SLICES, 2, KT_MAX_RADII, 0)));
}

/* From the first time on, as the decimals that they are meant to be, and the end. */
static void space_times(double first, double every, job *work) {
  double steps = ceil((work->until - first) / every * (1 - 1e-12));
  if (work->until < first)
    fail(EXIT_USAGE, "--until: %s must not be before the first time, %g; see --from",
         work->given->text[FLAG_UNTIL], first);
  if (steps >= KT_MAX_OUTPUT_TIMES)
    fail(EXIT_USAGE, "--every: %s gives %.3g output times, and the limit is %d",
         work->given->text[FLAG_EVERY], steps + 1, KT_MAX_OUTPUT_TIMES);
  work->time_count = (size_t)steps + 1;
  work->times = allocate(work->time_count, sizeof *work->times);
  for (size_t i = 0; i < work->time_count; i++) {
    char text[32];
    double later = (double)i * every;
    /* A sum that cancels has fewer digits. */
    int places = 14 - (int)floor(log10(fmax(fmax(fabs(first), later), every)));
    if (first == 0 || places < 0 || places > 20)
      snprintf(text, sizeof text, "%.15g", first + later);
    else
      snprintf(text, sizeof text, "%.*f", places, first + later);
    work->times[i] = i + 1 < work->time_count ? strtod(text, NULL) : work->until;
  }
}

static void set_times(const arguments *given, job *work) {
  bool series = uses_flag(given->what, FLAG_EVERY);
  double every = positive_or(given, FLAG_EVERY, 0);
  work->from = (work->on_worldline ? real_or : positive_or)(given, FLAG_FROM, KT_AUTO);
  work->until = (work->on_worldline ? real_or : positive_or)(given, FLAG_UNTIL, KT_AUTO);
  if (series && given->text[FLAG_FROM] && uses_flag(given->what, FLAG_FROM) &&
      (!work->on_worldline || every == 0))
    fprintf(messages(), "kerrtail: --from has no effect on %s without a worldline and --every\n",
            SUBCOMMAND_NAMES[given->what]);
  if (!series && ((given->text[FLAG_FROM] && work->from == 0) ||
                  (given->text[FLAG_UNTIL] && work->until == 0)))
    fail(EXIT_USAGE, "--%s: a fit cannot take exactly 0; move it a little",
         work->until == 0 && given->text[FLAG_UNTIL] ? "until" : "from");
  if (given->text[FLAG_TIMES] && (given->text[FLAG_UNTIL] || given->text[FLAG_EVERY]))
    fail(EXIT_USAGE, "--times cannot be combined with --until or --every");
  if (given->text[FLAG_TIMES]) {
    char **items = split_list(FLAG_TIMES, given->text[FLAG_TIMES], &work->time_count);
    work->times = allocate(work->time_count, sizeof *work->times);
    for (size_t i = 0; i < work->time_count; i++) {
      work->times[i] =
          series ? parse_real(FLAG_TIMES, items[i]) : parse_positive(FLAG_TIMES, items[i]);
      work->until = fmax(work->until, work->times[i]);
    }
  } else if (series && !given->text[FLAG_UNTIL] && (given->what != CONSTANTS || every != 0)) {
    fail(EXIT_USAGE, "%s needs --times T,... or --until T [--every DT]",
         SUBCOMMAND_NAMES[given->what]);
  } else if (series && every != 0) {
    space_times(work->on_worldline ? work->from : 0, every, work);
  } else {
    work->times = &work->until;
    work->time_count = 1;
  }
}

static void set_modes(const arguments *given, flag which, job *work) {
  work->l_count = 0;
  char **items = given->text[which] ? split_list(which, given->text[which], &work->l_count) : NULL;
  work->l = allocate(work->l_count, sizeof *work->l);
  for (size_t i = 0; items && i < work->l_count; i++)
    work->l[i] = parse_integer(which, items[i], 0, KT_MAX_L);
}

static void set_outputs(const arguments *given, job *work) {
  if (given->text[FLAG_OMEGA])
    work->omega =
        parse_ranges(FLAG_OMEGA, given->text[FLAG_OMEGA], KT_MAX_FREQUENCIES, &work->omega_count);
  work->fluxes = CHOICE(given, FLAG_OF, "field", "flux") == 2;
  const char *places = given->text[FLAG_AT] ? given->text[FLAG_AT]
                       : (work->fluxes && work->spin_weight != 0) || given->text[FLAG_STRAIN] ||
                               (work->on_worldline && given->what == EVOLVE)
                           ? "scri"
                           : "horizon,scri";
  work->labels =
      split_list(FLAG_AT, given->what == FLUX ? "scri,horizon" : places, &work->radius_count);
  work->radii = allocate(work->radius_count, sizeof *work->radii);
  for (size_t i = 0; i < work->radius_count; i++)
    work->radii[i] = parse_place(FLAG_AT, work->labels[i], work->background);
  /* Both are checked, and that of the subcommand is kept. */
  set_modes(given, given->what == EVOLVE ? FLAG_L : FLAG_ONLY_L, work);
  set_modes(given, given->what == EVOLVE ? FLAG_ONLY_L : FLAG_L, work);
  if (work->fluxes && given->text[FLAG_L])
    fail(EXIT_USAGE, "--l cannot be combined with --of flux, which sums over all modes");
}

static bool same_file(const char *a, const char *b) {
  struct stat x, y;
  return a && b &&
         (strcmp(a, b) == 0 ||
          (stat(a, &x) == 0 && stat(b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino));
}

/* Nothing that is read may be written over. */
static void protect_inputs(const arguments *given) {
  static const flag read[] = {FLAG_DATA_FILE, FLAG_TRAJECTORY, FLAG_SERIES, FLAG_CHECK},
                    written[] = {FLAG_OUTPUT, FLAG_CHECKPOINT};
  for (const flag *in = read; in < read + LENGTH(read); in++)
    for (const flag *out = written; out < written + LENGTH(written); out++)
      if (same_file(given->text[*in], given->text[*out]))
        fail(EXIT_USAGE, "--%s: %s is also the file of --%s; choose another", FLAG_TABLE[*out].name,
             given->text[*out], FLAG_TABLE[*in].name);
}

static void set_files(const arguments *given, kt_run *run) {
  const char *output = given->text[FLAG_OUTPUT];
  if (same_file(output, given->text[FLAG_CHECKPOINT]) ||
      same_file(output, given->text[FLAG_RESUME]))
    fail(EXIT_USAGE, "--output: %s is also the checkpoint; choose another file", output);
  if (given->text[FLAG_ESTIMATE] && output)
    fail(EXIT_USAGE, "--estimate cannot be combined with --output, whose file it would replace");
  if (given->text[FLAG_CHECKPOINT_EVERY] && !given->text[FLAG_CHECKPOINT])
    fail(EXIT_USAGE, "--checkpoint-every needs --checkpoint FILE");
  if (given->text[FLAG_RESUME])
    check(kt_run_resume(run, given->text[FLAG_RESUME]));
  check(kt_run_set_note(run, arguments_to_note(given)));
  check(kt_run_set_checkpoint(run, given->text[FLAG_CHECKPOINT],
                              positive_or(given, FLAG_CHECKPOINT_EVERY, KT_AUTO)));
}

static bool suits_series(const arguments *given, flag which) {
  static const flag any[] = {FLAG_CHECK, FLAG_UNTIL,   FLAG_OUTPUT, FLAG_THREADS,
                             FLAG_ISA,   FLAG_COLUMNS, FLAG_ORIGIN},
                    ringdown[] = {FLAG_FROM,        FLAG_MASS, FLAG_SPIN,    FLAG_M,
                                  FLAG_SPIN_WEIGHT, FLAG_QNM,  FLAG_REMNANT, FLAG_SCAN};
  bool suits = which == FLAG_L && given->text[FLAG_REMNANT];
  for (size_t i = 0; i < LENGTH(any); i++)
    suits |= which == any[i];
  for (size_t i = 0; i < LENGTH(ringdown); i++)
    suits |= which == ringdown[i] && given->what == RINGDOWN;
  return suits;
}

/* Nothing is evolved, so a flag of a run would be a misunderstanding. */
static void prepare_series(const arguments *given) {
  if (!uses_flag(given->what, FLAG_SERIES))
    fail(EXIT_USAGE, "--series belongs to tail and ringdown, not to %s",
         SUBCOMMAND_NAMES[given->what]);
  for (flag which = 0; which < FLAGS; which++)
    if (!suits_series(given, which))
      exclude(given, FLAG_SERIES, which, which);
}

/* Scripts give --threads and --isa to every subcommand. */
static void refuse_foreign_flags(const arguments *given) {
  for (flag which = 0; which < FLAGS; which++)
    if (given->text[which] && !uses_flag(given->what, which) && which != FLAG_THREADS &&
        which != FLAG_ISA)
      fail(EXIT_USAGE, "--%s does not belong to %s; see kerrtail %s --help", FLAG_TABLE[which].name,
           SUBCOMMAND_NAMES[given->what], SUBCOMMAND_NAMES[given->what]);
}

void prepare_job(arguments *given, job *work) {
  work->given = given;
  if (given->what == QNM) {
    refuse_foreign_flags(given);
    return;
  }
  integer_or(given, FLAG_N, 0, KT_MAX_OVERTONE, 0);
  set_spectroscopy(given, work);
  protect_inputs(given);
  if (given->text[FLAG_CHECK] && !given->text[FLAG_SERIES])
    fail(EXIT_USAGE, "--check needs --series FILE; a run makes its own check");
  if (given->text[FLAG_ORIGIN] && !given->text[FLAG_SERIES])
    fail(EXIT_USAGE, "--origin needs --series FILE; the clock of a run starts with its data");
  if (given->text[FLAG_COLUMNS] && !given->text[FLAG_SERIES] && !given->text[FLAG_DATA_FILE] &&
      !given->text[FLAG_TRAJECTORY])
    fail(EXIT_USAGE, "--columns needs --series FILE, --data-file FILE or --trajectory FILE");
  if (given->text[FLAG_SERIES]) {
    prepare_series(given);
    return;
  }
  set_case(given, work);
  /* Slices are gathered during the run, so a resumed one has those that it started with. */
  bool sliced = uses_flag(given->what, FLAG_SLICES) && !work->on_worldline && !work->several_m;
  if (sliced && kt_output_format_of(given->text[FLAG_OUTPUT]) == KT_OUTPUT_HDF5 &&
      !given->text[FLAG_SLICES] && !given->text[FLAG_RESUME])
    given->text[FLAG_SLICES] = "257";
  set_options(given, work->run);
  set_times(given, work);
  set_outputs(given, work);
  set_files(given, work->run);
  for (int i = 0; i < FLAGS; i++)
    if (given->text[i] && !uses_flag(given->what, (flag)i) &&
        !(i == FLAG_TOLERANCE && given->text[FLAG_SLICE]))
      fprintf(messages(), "kerrtail: --%s has no effect on %s%s\n", FLAG_TABLE[i].name,
              SUBCOMMAND_NAMES[given->what],
              i == FLAG_L && given->what == EVOLVE ? "; to choose its modes, use --only-l"
              : i == FLAG_ONLY_L && uses_flag(given->what, FLAG_L)
                  ? "; to choose its modes, use --l"
                  : "");
}

kt_status run_job(const job *work, kt_result **result) {
  switch (work->given->what) {
  case EVOLVE:
    return kt_run_evolve_modes(work->run, work->times, work->time_count, work->l, work->l_count,
                               work->radii, work->radius_count, result);
  case TAIL:
    if (work->fluxes)
      return kt_run_flux_tail(work->run, work->until, work->radii, work->radius_count, result);
    return kt_run_tail(work->run, work->until, work->l, work->l_count, work->radii,
                       work->radius_count, result);
  case BALANCE:
    return kt_run_balance(work->run, work->times, work->time_count, result);
  case CONSTANTS:
    return kt_run_constants(work->run, work->times, work->time_count, work->l, work->l_count,
                            result);
  case SCATTER:
    return kt_run_scatter(work->run, work->omega, work->omega_count, work->l, work->l_count,
                          result);
  case FLUX:
    return kt_run_orbit_flux(work->run, result);
  case RINGDOWN:
    if (work->given->text[FLAG_QNM])
      return kt_run_amplitudes(work->run, work->mode_labels, work->mode_count, work->from,
                               work->until, work->l, work->l_count, work->radii, work->radius_count,
                               result);
    if (work->given->text[FLAG_REMNANT])
      return kt_run_remnant(work->run, work->from, work->until, work->l, work->l_count, work->radii,
                            work->radius_count, result);
    return kt_run_ringdown(work->run, work->from, work->until, work->l, work->l_count, work->radii,
                           work->radius_count, result);
  default:
    return kt_run_tables(work->run, work->until, work->type, result);
  }
}
