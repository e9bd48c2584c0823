/* Spreads an (s, q, alpha) grid over MPI ranks, and finds the model planted in a simulated light curve.
   mpicc grid_search.c $(pkg-config --cflags --libs multipoles) -lm && mpirun -n 2 ./a.out */
#include <math.h>
#include <mpi.h>
#include <multipoles.h>
#include <stdio.h>

enum { EPOCHS = 600, N_S = 9, N_Q = 7, N_ALPHA = 24, LENSES = N_S * N_Q, MODELS = LENSES * N_ALPHA };
static const double RHO = 2e-3, U0 = 0.1, TOLERANCE = 1e-3;

static double s_of(int lens) { return 0.7 + 0.1 * (lens / N_Q); }
static double q_of(int lens) { return pow(10, -4 + 0.5 * (lens % N_Q)); }
static double alpha_of(int angle) { return 2 * acos(-1) * angle / N_ALPHA; }

static void check(int32_t status) {
  if (status == 0) return;
  fprintf(stderr, "%s\n", multipoles_status_message(status));
  MPI_Abort(MPI_COMM_WORLD, 1);
}

static void light_curve(const multipoles_lens *lens, double alpha, double *a) {
  double x[EPOCHS], y[EPOCHS];
  for (int i = 0; i < EPOCHS; i++) {
    const double tau = 2.0 * i / EPOCHS - 1;
    x[i] = -tau * cos(alpha) + U0 * sin(alpha);
    y[i] = -tau * sin(alpha) - U0 * cos(alpha);
  }
  check(multipoles_magnify(lens, EPOCHS, x, y, RHO, 0, TOLERANCE, a, NULL));
}

int main(int argc, char **argv) {
  static double mine[MODELS], chi2[MODELS];
  double data[EPOCHS], a[EPOCHS];
  multipoles_lens *lens = NULL;
  int rank, ranks;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  /* The planted model, with a repeatable scatter of 1%. */
  check(multipoles_lens_new_binary(1.1, 1e-2, &lens));
  light_curve(lens, alpha_of(4), data);
  multipoles_lens_free(lens);
  for (int i = 0; i < EPOCHS; i++) data[i] *= 1 + 0.014 * sin(1.0 * i * i);

  /* Dealing the lenses in turn evens out the work. Each serves all its angles, so that its
     caustics are traced once. */
  for (int k = rank; k < LENSES; k += ranks) {
    check(multipoles_lens_new_binary(s_of(k), q_of(k), &lens));
    for (int angle = 0; angle < N_ALPHA; angle++) {
      light_curve(lens, alpha_of(angle), a);
      for (int i = 0; i < EPOCHS; i++) mine[k * N_ALPHA + angle] += pow((a[i] / data[i] - 1) / 0.01, 2);
    }
    multipoles_lens_free(lens);
  }
  MPI_Reduce(mine, chi2, MODELS, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);

  if (rank == 0) {
    int best = 0;
    double sum = 0;
    for (int model = 0; model < MODELS; model++) {
      sum += chi2[model];
      if (chi2[model] < chi2[best]) best = model;
    }
    printf("best of %d: s = %.2f, q = %.4f, alpha = %.4f, chi2 = %.3f\n", MODELS, s_of(best / N_ALPHA),
           q_of(best / N_ALPHA), alpha_of(best % N_ALPHA), chi2[best]);
    printf("sum over the grid: %.17g\n", sum);
  }
  MPI_Finalize();
  return 0;
}
