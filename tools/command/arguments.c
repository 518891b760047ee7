/* The flags: from the command line, and to and from a checkpoint's note. */
#include "command.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
  ALL = (1U << SUBCOMMANDS) - 1,
  RUNS = ALL & ~(1U << QNM),
  EVOLVED = RUNS & ~(1U << SCATTER),
  TIMED = EVOLVED & ~(1U << FLUX),
  CASES = TIMED & ~(1U << TABLES),
  SERIES = 1U << EVOLVE | 1U << BALANCE | 1U << CONSTANTS,
  FITS = 1U << TAIL | 1U << RINGDOWN,
  WAVEFORMS = 1U << EVOLVE | 1U << BALANCE | 1U << RINGDOWN,
  MOVING = WAVEFORMS | 1U << TAIL,
  RESOLVED = WAVEFORMS | 1U << CONSTANTS | 1U << FLUX | 1U << SCATTER
};

const char *const SUBCOMMAND_NAMES[SUBCOMMANDS] = {
    "evolve", "tail", "balance", "ringdown", "tables", "constants", "flux", "scatter", "qnm"};

const flag_info FLAG_TABLE[FLAGS] = {
    {"mass", "M", "mass, the unit of spin and times (default 1)", ALL},
    {"spin", "A", "spin a, from -M to M (default M/2)", ALL},
    {"m", "M", "azimuthal number (default 0)", ALL},
    {"spin-weight", "S", "-2 to 2: Teukolsky's equation (default 0, a scalar)", ALL},
    {"lprime", "L", "mode of the initial data (default max(|m|, |S|))", CASES},
    {"data", "1..8|gaussian", "the paper's data type (default 1), or a Gaussian in r", TIMED},
    {"data-file", "FILE", "columns r or R, psi [, psi_im, psi_T, psi_T_im]", CASES},
    {"centre", "R", "or --center (default: the paper's; gaussian: r=10 M)", CASES},
    {"width", "W", "in R (default: the paper's); gaussian: in r or r* (2 M)", CASES},
    {"direction", "static|ingoing|outgoing", "of a Gaussian (default static)", CASES},
    {"frequency", "OMEGA", "makes a Gaussian a packet (default 0)", CASES},
    {"amplitude", "X", "factor of the data (default 1)", CASES},
    {"slice", "hyperboloidal|boyer-lindquist", "of the data: T = 0 (the default), or t = t0",
     CASES},
    {"t0", "T", "t of Boyer-Lindquist data (default: the earliest)", CASES},
    {"orbit", "r=R[,x=X]|p=P[,e=E,x=X]", "source: a unit charge, or mass for S = -2, in orbit",
     1U << EVOLVE | 1U << BALANCE | 1U << FLUX},
    {"geodesic", "r=R,E=E,L=L[,Q=Q,theta=A]", "the same, passing r inward at t = 0", MOVING},
    {"trajectory", "FILE", "the same, on samples of t, r, phi [, theta]", MOVING},
    {"switch-on", "T0,W", "its mass rises as erf((t - T0)/W) (default: chosen)", MOVING},
    {"times", "T,...", "output times, increasing", TIMED},
    {"until", "T", "last time", TIMED},
    {"every", "DT", "output at 0, DT, 2 DT, ... up to --until", SERIES},
    {"from", "T", "start of a ringdown's window, or of a worldline's rows", WAVEFORMS},
    {"omega", "W,...|FROM:TO:COUNT", "frequencies (default: up to full absorption)", 1U << SCATTER},
    {"at", "R,...", "R, r=20, rstar=20, horizon or scri (default both ends)", 1U << EVOLVE | FITS},
    {"l", "L,...", "modes to fit", FITS | 1U << CONSTANTS | 1U << SCATTER | 1U << QNM},
    {"n", "N,...|FROM..TO", "overtones (default 0)", 1U << QNM},
    {"only-l", "L,...", "modes to report and verify, which can be far quicker", 1U << EVOLVE},
    {"derivative", "N", "that of psi in r along ingoing rays, up to 4", 1U << EVOLVE | 1U << TAIL},
    {"strain", "", "the modes of r (h+ - i hx) at scri, for S = -2", 1U << EVOLVE},
    {"series", "FILE", "fit this table of T, re [, im] instead of a run", FITS},
    {"check", "FILE", "the same series at another resolution", FITS},
    {"columns", "A,B,...", "of any file that is read, by number from 1 or name", CASES},
    {"origin", "T0", "subtracted from the times of a series", FITS},
    {"qnm", "L:N[:mirror],...", "fit the amplitudes of these modes; N may be FROM..TO",
     1U << RINGDOWN},
    {"remnant", "", "fit the mass and the spin of the hole", 1U << RINGDOWN},
    {"scan", "", "with either, write the fit from every start time", 1U << RINGDOWN},
    {"of", "field|flux", "whose tail is measured (default field)", 1U << TAIL},
    {"method", "fd|elements", "engine (default elements; fd with --cells)", RUNS},
    {"precision", "double|dd|td|qd|quad", "arithmetic (default: chosen; fd: double)", RUNS},
    {"tolerance", "X", "elements: relative error", RESOLVED},
    {"floor", "X", "elements: absolute error that is always accepted", WAVEFORMS | 1U << SCATTER},
    {"cells", "N", "cells (default 2048), or elements with that method", RUNS},
    {"modes", "K", "number of modes (default: chosen; fd: 8)", RUNS},
    {"nodes", "N", "elements: nodes in each", RUNS},
    {"step", "DT", "time step; for elements the first", EVOLVED},
    {"stages", "N", "elements: Radau stages", EVOLVED},
    {"steps-per-octave", "N", "elements: steps for each doubling of T", EVOLVED},
    {"dissipation", "SIGMA", "fd: Kreiss-Oliger strength (default 0.02)", EVOLVED},
    {"slices", "N", "radii in each slice of an HDF5 file (default 257)", WAVEFORMS},
    {"threads", "N", "threads (default: the cores allowed); same results", RUNS},
    {"isa", "baseline|neon|avx2|avx512", "use no wider kernels than these", RUNS},
    {"estimate", "", "give the CPU time and the memory, and do not run", RUNS},
    {"output", "FILE", "write CSV, or HDF5 if FILE ends in .h5", ALL},
    {"checkpoint", "FILE", "save regularly, and on SIGINT or SIGTERM", EVOLVED},
    {"checkpoint-every", "SECONDS", "time between saves (default 10 or more)", EVOLVED},
    {"resume", "FILE", "continue a checkpoint, with the flags that it holds", EVOLVED},
};

static void answer_questions(const char *word, subcommand about) {
  bool wants_help =
      strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
  if (!wants_help && strcmp(word, "--version") != 0)
    return;
  FILE *stream = open_stream(STDOUT_FILENO, NULL);
  if (stream && wants_help)
    print_help(stream, about);
  else if (stream)
    fprintf(stream, "kerrtail %s\n", kt_version());
  if (!stream || ferror(stream) || fclose(stream) != 0)
    fail(EXIT_FAILURE, "cannot write standard output");
  exit(EXIT_SUCCESS);
}

static subcommand find_subcommand(const char *name) {
  int which = 0;
  while (which < SUBCOMMANDS && strcmp(name, SUBCOMMAND_NAMES[which]) != 0)
    which++;
  return (subcommand)which;
}

static flag find_flag(const char *name, size_t length) {
  if (length == strlen("center") && strncmp(name, "center", length) == 0)
    return FLAG_CENTRE;
  int which = 0;
  while (which < FLAGS && (strlen(FLAG_TABLE[which].name) != length ||
                           strncmp(FLAG_TABLE[which].name, name, length) != 0))
    which++;
  return (flag)which;
}

static _Noreturn void refuse_flag(const char *word, subcommand what) {
  const char *names[FLAGS + 2] = {[FLAGS] = "help", "version"};
  int count = 0;
  /* The subcommand's own flags come first. */
  for (int own = 1; own >= 0; own--)
    for (int i = 0; i < FLAGS; i++)
      if (uses_flag(what, (flag)i) == own)
        names[count++] = FLAG_TABLE[i].name;
  fail(EXIT_USAGE, "unknown flag \"%s\"%s; see kerrtail %s --help", word,
       suggestion(word + strspn(word, "-"), "--", names, LENGTH(names)), SUBCOMMAND_NAMES[what]);
}

void parse_arguments(int count, char **words, arguments *given) {
  if (count < 2) {
    print_help(messages(), SUBCOMMANDS);
    exit(EXIT_USAGE);
  }
  answer_questions(words[1], count > 2 ? find_subcommand(words[2]) : SUBCOMMANDS);
  given->what = find_subcommand(words[1]);
  if (strcmp(words[1], "plot") == 0)
    fail(EXIT_USAGE, "the Python package draws the pictures; use python -m kerrtail plot FILE");
  if (given->what == SUBCOMMANDS)
    fail(EXIT_USAGE,
         "unknown subcommand \"%s\"%s; use evolve, tail, balance, ringdown, tables, constants, "
         "flux, scatter or qnm",
         words[1], suggestion(words[1], "", SUBCOMMAND_NAMES, SUBCOMMANDS));
  for (int i = 2; i < count; i++) {
    const char *word = words[i], *end = word + strcspn(word, "=");
    answer_questions(word, given->what);
    flag which =
        strncmp(word, "--", 2) == 0 ? find_flag(word + 2, (size_t)(end - word - 2)) : FLAGS;
    if (which == FLAGS)
      refuse_flag(word, given->what);
    if (!*FLAG_TABLE[which].value) {
      if (*end)
        fail(EXIT_USAGE, "--%s takes no value", FLAG_TABLE[which].name);
      given->text[which] = word;
      continue;
    }
    const char *value = *end                                                   ? end + 1
                        : i + 1 < count && strncmp(words[i + 1], "--", 2) != 0 ? words[++i]
                                                                               : "";
    if (!*value)
      fail(EXIT_USAGE, "--%s needs a value: %s", FLAG_TABLE[which].name, FLAG_TABLE[which].value);
    given->text[which] = value;
  }
}

/* The subcommand, and then a line "name=value" for each flag. */
char *arguments_to_note(const arguments *given) {
  size_t size = 16;
  for (int i = 0; i < FLAG_THREADS; i++)
    size += given->text[i] ? strlen(FLAG_TABLE[i].name) + strlen(given->text[i]) + 2 : 0;
  char *note = allocate(size, 1);
  size_t length = (size_t)snprintf(note, size, "%s", SUBCOMMAND_NAMES[given->what]);
  for (int i = 0; i < FLAG_THREADS; i++)
    if (given->text[i])
      length += (size_t)snprintf(note + length, size - length, "\n%s=%s", FLAG_TABLE[i].name,
                                 given->text[i]);
  return note;
}

void arguments_from_note(const char *note, arguments *given) {
  char *copy = memcpy(allocate(strlen(note) + 1, 1), note, strlen(note)),
       *line = strtok(copy, "\n");
  if (line && strcmp(line, SUBCOMMAND_NAMES[given->what]) != 0)
    fail(EXIT_USAGE, "--resume: %s is a checkpoint of \"%.40s\", not of \"%s\"",
         given->text[FLAG_RESUME], line, SUBCOMMAND_NAMES[given->what]);
  bool new_list = given->text[FLAG_TIMES],
       new_range = given->text[FLAG_UNTIL] || given->text[FLAG_EVERY];
  while ((line = strtok(NULL, "\n"))) {
    size_t length = strcspn(line, "=");
    flag which = find_flag(line, length);
    bool replaced =
        which == FLAG_TIMES ? new_range : (which == FLAG_UNTIL || which == FLAG_EVERY) && new_list;
    if (which < FLAG_THREADS && line[length] && !given->text[which] && !replaced)
      given->text[which] = line + length + 1;
  }
}
