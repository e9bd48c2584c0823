/* A light curve of the lens of Cassan (2017), through two folds and past a cusp. `make demo` runs it. */
#include <math.h>
#include <multipoles.h>
#include <stdio.h>

#define EPOCHS 45

static const char *method(int32_t outcome) {
  switch (outcome) {
    case 0: return "point source";
    case 2: return "quadrupole";
    case 4: return "hexadecapole";
    case MULTIPOLES_EXACT: return "exact";
    default: return multipoles_status_message(outcome);
  }
}

int main(void) {
  const double s = 1.7, q = 0.2, rho = 0.01, gamma = 0, tolerance = 1e-3;
  double t[EPOCHS], x[EPOCHS], y[EPOCHS], point[EPOCHS], a[EPOCHS];
  int32_t outcome[EPOCHS], status;
  multipoles_lens *lens = NULL;

  /* t is in source radii. The epochs are dense among the caustics, and sparse in the wings. */
  for (int i = 0; i < EPOCHS; i++) {
    t[i] = 18 + 1.5 * (i - 22) + 300 * pow((i - 22) / 22.0, 29);
    x[i] = 0.62 + cos(0.62) * rho * t[i];
    y[i] = -0.005 + sin(0.62) * rho * t[i];
  }

  status = multipoles_lens_new_binary(s, q, &lens);
  if (status == 0) status = multipoles_expand(lens, 0, EPOCHS, x, y, rho, gamma, point);
  if (status == 0) status = multipoles_magnify(lens, EPOCHS, x, y, rho, gamma, tolerance, a, outcome);
  multipoles_lens_free(lens);
  if (status != 0) {
    fprintf(stderr, "%s\n", multipoles_status_message(status));
    return 1;
  }

  printf("multipoles %s on %s: s = %g, q = %g, rho = %g, tolerance %g\n\n", multipoles_version(),
         multipoles_simd_level(), s, q, rho, tolerance);
  printf("%7s %9s %9s  method\n", "t", "point", "finite");
  for (int i = 0; i < EPOCHS; i++) {
    printf("%7.2f %9.4f %9.4f  %-13s", t[i], point[i], a[i], method(outcome[i]));
    for (int bar = 0; bar < 3 * a[i]; bar++) putchar('#');
    putchar('\n');
  }
  return 0;
}
