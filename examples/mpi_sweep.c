/* Decay exponents over a grid of spins, m and data types, spread across MPI ranks. Or a bank of
 * waveforms: the strain of a mass that falls from rest far away, over spins, m and its L.
 *
 *   mpirun -n 4 mpi_sweep DIRECTORY 0.2,0.5,0.9 0,1 1,2 [UNTIL]
 *   mpirun -n 4 mpi_sweep --bank DIRECTORY 0.2,0.5,0.9 1,2 0,1.5,2 [TOLERANCE]
 *
 * Each case has a file of its own, which appears only when it is whole. A restarted sweep skips
 * those that are there, and shares out the rest anew. */
#include <errno.h>
#include <kerrtail/kerrtail.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_VALUES = 256, PATH_SIZE = 4096 };

typedef struct {
  int count;
  double values[MOST_VALUES];
} list;

typedef struct {
  double spin;
  int m;
  double start, option; /* The type of data and the last time; in a bank, L and the tolerance. */
  char path[PATH_SIZE];
} sweep_case;

/* What is computed for each case. */
typedef struct {
  const char *start_name, *option_name;
  kt_status (*measure)(const sweep_case *it, kt_run *run, kt_result **result);
  void (*write)(const sweep_case *it, const kt_result *result, FILE *file);
} sweep_kind;

static kt_status measure_tail(const sweep_case *it, kt_run *run, kt_result **tail) {
  kt_status status = kt_run_set_paper_data(run, (int)it->start, abs(it->m));
  return status ? status
                : kt_run_tail(run, it->option, NULL, 0, (double[]){kt_run_horizon(run), KT_SCRI}, 2,
                              tail);
}

static void write_tail(const sweep_case *it, const kt_result *tail, FILE *file) {
  fputs("spin,m,type,l,R,exponent,uncertainty,status\n", file);
  for (size_t row = 0; row < kt_result_rows(tail); row++)
    fprintf(file, "%.15g,%d,%g,%g,%s,%.17g,%.17g,%s\n", it->spin, it->m, it->start,
            kt_result_value(tail, row, "l"), row ? "scri" : "horizon",
            kt_result_value(tail, row, "exponent"), kt_result_value(tail, row, "uncertainty"),
            kt_result_text(tail, row, "status"));
}

/* The lowest mode, from when the mass passes r = 10. */
static kt_status measure_strain(const sweep_case *it, kt_run *run, kt_result **strain) {
  enum { TIMES = 101 };
  double times[TIMES];
  for (int i = 0; i < TIMES; i++)
    times[i] = i;
  kt_background *hole = NULL;
  kt_worldline *path = NULL;
  kt_source *mass = NULL;
  int failed = kt_run_background(run, &hole) ||
               kt_worldline_create_geodesic(hole, 10, 1, it->start, 0, M_PI / 2, &path) ||
               kt_source_create_particle(path, &mass) || kt_run_set_spin_weight(run, -2) ||
               kt_run_set_source(run, mass) || kt_run_set_strain(run, 1) ||
               kt_run_set_tolerance(run, it->option);
  kt_source_free(mass);
  kt_worldline_free(path);
  kt_background_free(hole);
  return failed ? KT_ERROR_ARGUMENT
                : kt_run_evolve_modes(run, times, TIMES, &(int){abs(it->m) > 2 ? abs(it->m) : 2}, 1,
                                      &(double){KT_SCRI}, 1, strain);
}

static void write_strain(const sweep_case *it, const kt_result *strain, FILE *file) {
  fputs("spin,m,L,l,T,re,im\n", file);
  for (size_t row = 0; row < kt_result_rows(strain); row++)
    fprintf(file, "%.15g,%d,%.15g,%g,%g,%.17g,%.17g\n", it->spin, it->m, it->start,
            kt_result_value(strain, row, "l"), kt_result_value(strain, row, "T"),
            kt_result_value(strain, row, "re"), kt_result_value(strain, row, "im"));
}

static const sweep_kind TAILS = {"type", "until", measure_tail, write_tail},
                        BANK = {"L", "tolerance", measure_strain, write_strain};

static int parse_list(const char *text, int whole, list *out) {
  for (out->count = 0; out->count < MOST_VALUES;) {
    char *end;
    out->values[out->count++] = whole ? (double)(short)strtol(text, &end, 10) : strtod(text, &end);
    if (end == text || *end != ',')
      return end != text && *end == '\0';
    text = end + 1;
  }
  return 0;
}

static sweep_case case_at(const sweep_kind *kind, const char *directory, const list axes[4],
                          int index) {
  sweep_case it = {.spin = axes[0].values[index % axes[0].count],
                   .m = (int)axes[1].values[index / axes[0].count % axes[1].count],
                   .start = axes[2].values[index / axes[0].count / axes[1].count],
                   .option = axes[3].values[0]};
  snprintf(it.path, sizeof it.path, "%s/a%.15g_m%d_%s%.15g_%s%.15g.csv", directory, it.spin, it.m,
           kind->start_name, it.start, kind->option_name, it.option);
  return it;
}

static int write_case(const sweep_kind *kind, const sweep_case *it, const kt_result *result) {
  char temporary[PATH_SIZE + 8];
  snprintf(temporary, sizeof temporary, "%s.tmp", it->path);
  FILE *file = fopen(temporary, "w");
  if (!file)
    return 0;
  kind->write(it, result, file);
  int whole = fflush(file) == 0 && fsync(fileno(file)) == 0;
  return fclose(file) == 0 && whole && rename(temporary, it->path) == 0;
}

static int compute(const sweep_kind *kind, const sweep_case *it, int rank) {
  kt_run *run;
  kt_result *result = NULL;
  int failed = kt_run_create(1, it->spin, it->m, &run) || kind->measure(it, run, &result);
  if (failed)
    fprintf(stderr, "%s: %s\n", it->path, kt_error_message());
  else if ((failed = !write_case(kind, it, result)))
    perror(it->path);
  else
    printf("rank %d wrote %s\n", rank, it->path);
  kt_result_free(result);
  kt_run_free(run);
  return failed;
}

static int sweep(const sweep_kind *kind, const char *directory, const list axes[4], int rank,
                 int ranks) {
  int count = axes[0].count * axes[1].count * axes[2].count, failures = 0;
  char *finished = calloc((size_t)count + 1, 1);
  if (!finished || (rank == 0 && mkdir(directory, 0777) != 0 && errno != EEXIST)) {
    perror(directory);
    free(finished);
    return MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }
  /* One rank looks, so that all agree on what is left. */
  for (int i = 0; i < count && rank == 0; i++) {
    sweep_case it = case_at(kind, directory, axes, i);
    finished[i] = (char)(access(it.path, F_OK) == 0);
  }
  MPI_Bcast(finished, count, MPI_CHAR, 0, MPI_COMM_WORLD);
  for (int i = 0, open = 0; i < count; i++)
    if (!finished[i] && open++ % ranks == rank) {
      sweep_case it = case_at(kind, directory, axes, i);
      failures += compute(kind, &it, rank);
    }
  free(finished);
  MPI_Allreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  int bank = argc > 1 && strcmp(argv[1], "--bank") == 0;
  argc -= bank;
  argv += bank;
  int rank, ranks, understood = argc == 5 || argc == 6, status = 2;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  list axes[4] = {{0}};
  for (int i = 2; i < argc && understood; i++)
    understood = parse_list(argv[i], i == 3 || (i == 4 && !bank), &axes[i - 2]);
  if (understood)
    status = sweep(bank ? &BANK : &TAILS, argv[1], axes, rank, ranks);
  else if (rank == 0)
    fputs("usage: mpi_sweep DIRECTORY SPIN,... M,... TYPE,... [UNTIL]\n"
          "       mpi_sweep --bank DIRECTORY SPIN,... M,... L,... [TOLERANCE]\n",
          stderr);
  MPI_Finalize();
  return status;
}
