/* Searches a light curve for a binary lens, with no guess of s, q or alpha. It walks downhill from many angles across
   each lens of a grid, through one map for each, and then frees s, q and rho at the best minima. MPI shares the lenses.

     mpicc -O3 grid_search.c $(pkg-config --cflags --libs multipoles) -lm
     mpirun -n 2 ./a.out MAGNITUDES FLUXES [GRID]

   Each line of the two files that starts with three numbers is a time, a magnitude or a flux, and its error. GRID
   receives the least chi2 of each lens. docs/maps.md runs it on OGLE-2003-BLG-235. */
#include <math.h>
#include <mpi.h>
#include <multipoles.h>
#include <stdio.h>
#include <stdlib.h>

/* Compile with -DUSE_MAPS=0 to see what maps gain, or with another GRID: the first, last and count of s, then of q. */
#ifndef USE_MAPS
#define USE_MAPS 1
#endif
#ifndef GRID
#define GRID 0.4, 2.5, 61, 1e-4, 1, 17
#endif
static const struct { double s_first, s_last; int n_s; double q_first, q_last; int n_q; } grid = {GRID};
/* The grid only ranks its lenses, so it needs few digits of A and of chi2. */
static const double GRID_RHO = 1e-3, GRID_TOLERANCE = 1e-2, GRID_SETTLED = 2;
static const double FINAL_TOLERANCE = 1e-4, FINAL_SETTLED = 0.01, STEP_IN_LOG_Q = 0.05, MAX_RHO = 0.1;
static const double PI = 3.14159265358979323846;
enum { ANGLES = 24, BEST_ANGLES = 3, GRID_CURVES = 200, GRID_DESCENTS = 4 };
enum { MINIMA = 5, FINAL_CURVES = 1000, FINAL_DESCENTS = 6, STEPS_IN_Q = 20, MAX_EPOCHS = 100000 };

/* A model is its parameters and then its chi2. A descent frees a set of them, with a bit for each. */
enum { T0, U0, TE, ALPHA, LOG_S, LOG_Q, LOG_RHO, CHI2, NUMBERS };
enum { PEAK = 1 << T0 | 1 << U0 | 1 << TE, TRACK = PEAK | 1 << ALPHA, ALL = (1 << CHI2) - 1 };
typedef struct { double p[NUMBERS]; } Model;
/* How a descent gets its magnifications. It ends after about so many light curves, or once the chi2 of its models
   differ by under `settled`. */
typedef struct { void (*magnify)(const double *p, void *with); void *with; int curves; double settled; } Method;

/* The epochs of data set k run from first[k] to first[k + 1]. Its fluxes are counted from their weighted mean. */
static int first[3];
static double total_weight[2], chi2_of_constant[2];
static double t[MAX_EPOCHS], flux[MAX_EPOCHS], weight[MAX_EPOCHS], x[MAX_EPOCHS], y[MAX_EPOCHS], a[MAX_EPOCHS];

static void require(int holds, const char *what, const char *fault) {
  if (holds) return;
  fprintf(stderr, "%s: %s\n", what, fault);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static void read_data_set(int k, const char *name, int is_in_magnitudes) {
  FILE *file = fopen(name, "r");
  char line[1000];
  double time, value, error;
  int i = first[k];
  require(file != NULL, name, "cannot be read");
  while (fgets(line, sizeof line, file)) {
    if (sscanf(line, "%lf %lf %lf", &time, &value, &error) != 3) continue;
    require(i < MAX_EPOCHS, name, "has too many epochs");
    require(isfinite(time + value + error) && error > 0, name, "has a value that is not finite, or an error of 0 or less");
    t[i] = time;
    flux[i] = is_in_magnitudes ? pow(10, 0.4 * (22 - value)) : value;
    weight[i] = pow(is_in_magnitudes ? 0.4 * log(10) * flux[i] * error : error, -2);
    i++;
  }
  fclose(file);
  require(i > first[k] + 2, name, "has under three epochs");
  first[k + 1] = i;
}

static void subtract_mean(int k) {
  double sum = 0;
  for (int i = first[k]; i < first[k + 1]; i++) total_weight[k] += weight[i], sum += weight[i] * flux[i];
  for (int i = first[k]; i < first[k + 1]; i++) {
    flux[i] -= sum / total_weight[k];
    chi2_of_constant[k] += weight[i] * flux[i] * flux[i];
  }
}

/* The track is counted from the central caustic, so that the peak stays in place as a wide binary turns. */
static double central_caustic(const double *p) {
  const double s = exp(p[LOG_S]), q = exp(p[LOG_Q]);
  return s > 1 ? (1 / s - s) * q / (1 + q) : 0;
}

static void find_track(const double *p) {
  const double cosine = cos(p[ALPHA]), sine = sin(p[ALPHA]), origin = central_caustic(p);
  const double t0 = p[T0], u0 = p[U0], rate = 1 / p[TE];
  for (int i = 0; i < first[2]; i++) {
    const double tau = (t[i] - t0) * rate;
    x[i] = origin - tau * cosine + u0 * sine;
    y[i] = -tau * sine - u0 * cosine;
  }
}

/* Three ways from the track to the magnifications. Any status but 0 makes the model's chi2 NaN. */

static void by_map(const double *p, void *map) {
  (void)p;
  if (multipoles_map_magnify(map, first[2], x, y, a) != 0) a[0] = NAN;
}

static void by_lens(const double *p, void *lens) {
  if (multipoles_magnify(lens, first[2], x, y, exp(p[LOG_RHO]), 0, GRID_TOLERANCE, a, NULL) != 0) a[0] = NAN;
}

static void by_new_lens(const double *p, void *unused) {
  multipoles_lens *lens = NULL;
  (void)unused;
  if (multipoles_lens_new_binary(exp(p[LOG_S]), exp(p[LOG_Q]), &lens) != 0 ||
      multipoles_magnify(lens, first[2], x, y, exp(p[LOG_RHO]), 0, FINAL_TOLERANCE, a, NULL) != 0) {
    a[0] = NAN;
  }
  multipoles_lens_free(lens);
}

#define FINAL (Method){by_new_lens, NULL, FINAL_CURVES, FINAL_SETTLED}

/* Each data set has its own source flux and blend flux, which are fitted linearly. */
static Model evaluate(Model model, Method method) {
  double chi2 = 0;
  model.p[CHI2] = INFINITY;
  if (!(model.p[TE] > 0 && model.p[LOG_RHO] < log(MAX_RHO))) return model;
  find_track(model.p);
  method.magnify(model.p, method.with);
  for (int k = 0; k < 2; k++) {
    double wa = 0, waa = 0, waf = 0;
    for (int i = first[k]; i < first[k + 1]; i++) {
      /* Counted from its first value, a nearly constant A keeps its digits. */
      const double change = a[i] - a[first[k]], weighted = weight[i] * change;
      wa += weighted, waa += weighted * change, waf += weighted * flux[i];
    }
    chi2 += chi2_of_constant[k] - waf * waf / (waa - wa * wa / total_weight[k]);
  }
  if (isfinite(chi2)) model.p[CHI2] = chi2;
  return model;
}

static int by_chi2(const void *left, const void *right) {
  const double l = ((const Model *)left)->p[CHI2], r = ((const Model *)right)->p[CHI2];
  return (l > r) - (l < r);
}

static Model between(Model from, Model to, double share) {
  for (int j = 0; j < CHI2; j++) from.p[j] += share * (to.p[j] - from.p[j]);
  return from;
}

/* Nelder and Mead (1965). */
static Model descend(Model start, int freed, double reach, Method method) {
  const double u0 = fabs(start.p[U0]), tE = start.p[TE], steps[] = {0.1 * u0 * tE, 0.2 * u0, 0.2 * tE, 0.15, 0.03, 0.3, 0.5};
  Model simplex[NUMBERS] = {evaluate(start, method)};
  int n = 0, curves = method.curves;
  for (int j = 0; j < CHI2; j++) {
    Model moved = start;
    moved.p[j] += reach * steps[j];
    if (freed >> j & 1) simplex[++n] = evaluate(moved, method);
  }
  for (;;) {
    qsort(simplex, n + 1, sizeof(Model), by_chi2);
    const double best = simplex[0].p[CHI2], worst = simplex[n].p[CHI2];
    if (curves <= 0 || worst - best < method.settled) return simplex[0];
    Model centre = simplex[0];
    for (int k = 1; k < n; k++) centre = between(centre, simplex[k], 1.0 / (k + 1));
    Model next = evaluate(between(centre, simplex[n], -1), method);
    curves--;
    if (next.p[CHI2] < best || next.p[CHI2] >= simplex[n - 1].p[CHI2]) {
      const double share = next.p[CHI2] < best ? -2 : next.p[CHI2] < worst ? -0.5 : 0.5;
      const Model other = evaluate(between(centre, simplex[n], share), method);
      if (other.p[CHI2] < next.p[CHI2]) next = other;
      curves--;
    }
    if (next.p[CHI2] < worst) {
      simplex[n] = next;
    } else {
      for (int k = 1; k <= n; k++) simplex[k] = evaluate(between(simplex[0], simplex[k], 0.5), method);
      curves -= n;
    }
  }
}

/* A caustic crossing makes chi2 rugged, so a descent soon sticks. This starts again, with steps of other sizes. */
static Model descend_again(Model model, int freed, int descents, Method method) {
  for (int k = 0; k < descents; k++) model = descend(model, freed, (k % 2 ? 1 : -1) * pow(0.3, k % 3), method);
  return model;
}

/* One mass, as a binary too close and light to tell from it, from a peak at the brightest magnitude. */
static Model fit_one_mass(void) {
  int brightest = 0;
  for (int i = 0; i < first[1]; i++) brightest = flux[i] > flux[brightest] ? i : brightest;
  const Model start = {{t[brightest], 0.3, 30, 0, log(1e-3), log(1e-9), log(GRID_RHO), 0}};
  return descend(start, PEAK, 1, FINAL);
}

static double log_between(double from, double to, int k, int count) {
  return log(from) + log(to / from) * k / fmax(count - 1, 1);
}

static Model search_lens(int number, Model start) {
  multipoles_lens *lens = NULL;
  multipoles_map *map = NULL;
  Model found[ANGLES];
  start.p[LOG_S] = log_between(grid.s_first, grid.s_last, number / grid.n_q, grid.n_s);
  start.p[LOG_Q] = log_between(grid.q_first, grid.q_last, number % grid.n_q, grid.n_q);
  int32_t status = multipoles_lens_new_binary(exp(start.p[LOG_S]), exp(start.p[LOG_Q]), &lens);
  if (status == 0) status = multipoles_map_new(lens, GRID_RHO, 0, GRID_TOLERANCE, &map);
  require(status == 0, "the grid", multipoles_status_message(status));
  const Method method = {USE_MAPS ? by_map : by_lens, USE_MAPS ? (void *)map : (void *)lens, GRID_CURVES, GRID_SETTLED};
  for (int k = 0; k < ANGLES; k++) {
    start.p[ALPHA] = 2 * PI * k / ANGLES;
    found[k] = descend(start, TRACK, 1, method);
  }
  qsort(found, ANGLES, sizeof(Model), by_chi2);
  for (int k = 0; k < BEST_ANGLES; k++) found[k] = descend_again(found[k], TRACK, GRID_DESCENTS, method);
  multipoles_map_free(map);
  multipoles_lens_free(lens);
  qsort(found, ANGLES, sizeof(Model), by_chi2);
  return found[0];
}

/* Whether no lens beside this one in s or in q fits better. */
static int is_minimum(const Model *lenses, int number) {
  const int i = number / grid.n_q, j = number % grid.n_q;
  const int beside[] = {i > 0 ? -grid.n_q : 0, i + 1 < grid.n_s ? grid.n_q : 0, j > 0 ? -1 : 0, j + 1 < grid.n_q};
  for (int k = 0; k < 4; k++) {
    if (lenses[number + beside[k]].p[CHI2] < lenses[number].p[CHI2]) return 0;
  }
  return 1;
}

/* One valley may hold several minima of different q, so this follows it both ways. It holds tE meanwhile, or a descent
   would swerve round the ridges between them. */
static Model follow_valley(Model start) {
  Model best = start;
  for (int way = -1; way <= 1; way += 2) {
    Model last = start, next = start;
    last.p[LOG_Q] -= way * STEP_IN_LOG_Q;
    for (int step = 0; step < STEPS_IN_Q; step++) {
      const Model ahead = between(last, next, 2);
      last = next;
      next = descend(ahead, ALL & ~(1 << LOG_Q | 1 << TE), 0.1, FINAL);
      const Model freed = descend(next, ALL, 0.1, FINAL);
      if (freed.p[CHI2] < best.p[CHI2]) best = freed;
    }
  }
  return descend_again(best, ALL, 3 * FINAL_DESCENTS, FINAL);
}

/* Each rank has filled in its own models, and left the others 0. */
static void share(Model *models, int count) {
  MPI_Allreduce(MPI_IN_PLACE, models, count * NUMBERS, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

/* With t0 and u0 at the centre of mass. */
static void print_model(const double *p) {
  const double origin = central_caustic(p), alpha = atan2(-sin(p[ALPHA]), -cos(p[ALPHA])) + PI;
  printf("%8.1f %6.3f %8.5f %6.1f %8.5f %12.2f %7.3f %6.1f\n", p[CHI2], exp(p[LOG_S]), exp(p[LOG_Q]), alpha * 180 / PI,
         exp(p[LOG_RHO]), p[T0] + p[TE] * origin * cos(alpha), p[U0] + origin * sin(alpha), p[TE]);
}

static void write_grid(const char *name, const Model *lenses, int count) {
  FILE *file = fopen(name, "wx");
  require(file != NULL, name, "exists, or cannot be written");
  fprintf(file, "s,q,chi2\n");
  for (int k = 0; k < count; k++) {
    fprintf(file, "%.4g,%.4g,%.1f\n", exp(lenses[k].p[LOG_S]), exp(lenses[k].p[LOG_Q]), lenses[k].p[CHI2]);
  }
  require(fclose(file) == 0, name, "cannot be written");
}

int main(int argc, char **argv) {
  int rank, ranks, count = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  require(argc == 3 || argc == 4, "usage", "grid_search MAGNITUDES FLUXES [GRID]");
  /* Said now, and not after the search. */
  if (argc == 4 && rank == 0) require(fopen(argv[3], "r") == NULL, argv[3], "exists");
  read_data_set(0, argv[1], 1);
  read_data_set(1, argv[2], 0);
  for (int k = 0; k < 2; k++) subtract_mean(k);
  const int size = grid.n_s * grid.n_q;
  Model *lenses = calloc(size, sizeof(Model)), *minima = calloc(size, sizeof(Model));
  require(lenses && minima, "the grid", "is too large");

  /* Dealing the lenses in turn evens out the work. */
  const Model one_mass = fit_one_mass();
  for (int k = rank; k < size; k += ranks) lenses[k] = search_lens(k, one_mass);
  share(lenses, size);

  for (int k = 0; k < size; k++) {
    if (is_minimum(lenses, k)) minima[count++] = lenses[k];
  }
  qsort(minima, count, sizeof(Model), by_chi2);
  count = count < MINIMA ? count : MINIMA;
  /* With every parameter free, each step makes a new lens, which a map could not repay. */
  for (int k = 0; k < count; k++) {
    const Model none = {{0}};
    minima[k] = k % ranks == rank ? descend_again(minima[k], ALL, FINAL_DESCENTS, FINAL) : none;
  }
  share(minima, count);

  if (rank == 0) {
    qsort(minima, count, sizeof(Model), by_chi2);
    minima[0] = follow_valley(minima[0]);
    printf("one mass has chi2 = %.1f on %d epochs\n", one_mass.p[CHI2], first[2]);
    printf("%8s %6s %8s %6s %8s %12s %7s %6s\n", "chi2", "s", "q", "alpha", "rho", "t0", "u0", "tE");
    for (int k = 0; k < count; k++) print_model(minima[k].p);
    if (argc == 4) write_grid(argv[3], lenses, size);
  }
  free(lenses);
  free(minima);
  MPI_Finalize();
  return 0;
}
