/* tables STRIDE: holds every STRIDE-th row of the reference tables to its tolerance, from the top of the checkout.
   It is for the platforms where the Rust tests cannot be run. */
#include <multipoles.h>

#include "check.h"

/* `rest` holds x, y, rho, the count of images, and the point, uniform and darkened magnifications. */
static void check_row(multipoles_lens *lens, const char *rest) {
  static const double tolerances[] = {1e-2, 1e-4, 1e-6};
  double x, y, rho, images, point, finite[2], z[2 * MULTIPOLES_MAX_IMAGES], a;
  int64_t count;
  CHECK(sscanf(rest, ",%lf,%lf,%lf,%lf,%lf,%lf,%lf", &x, &y, &rho, &images, &point, finite, finite + 1) == 7);
  CHECK(multipoles_images(lens, x, y, MULTIPOLES_MAX_IMAGES, z, &count) == 0 && count == (int64_t)images);
  CHECK(multipoles_expand(lens, 0, 1, &x, &y, 0, 0, &a) == 0);
  NEAR(a, point, 1e-7);
  for (int gamma = 0; gamma < 2; gamma++) {
    for (int k = 0; k < 3; k++) {
      CHECK(multipoles_magnify(lens, 1, &x, &y, rho, gamma, tolerances[k], &a, NULL) == 0);
      NEAR(a, finite[gamma], tolerances[k]);
    }
  }
  multipoles_lens_free(lens);
}

static void binary_row(char *line) {
  multipoles_lens *lens;
  const double s = strtod(line, &line), q = strtod(line + 1, &line);
  CHECK(multipoles_lens_new_binary(s, q, &lens) == 0);
  check_row(lens, line);
}

static void multiple_row(char *line) {
  multipoles_lens *lens;
  double mass[MULTIPOLES_MAX_MASSES], position[2 * MULTIPOLES_MAX_MASSES];
  int n = 0;
  for (; *line != ',' && n < MULTIPOLES_MAX_MASSES; n++) {
    mass[n] = strtod(line, &line);
    position[2 * n] = strtod(line, &line);
    position[2 * n + 1] = strtod(line, &line);
  }
  const double shear_re = strtod(line + 1, &line), shear_im = strtod(line + 1, &line);
  CHECK(multipoles_lens_new(n, mass, position, 0, shear_re, shear_im, &lens) == 0);
  check_row(lens, line);
}

static int table(const char *path, int stride, void (*row)(char *)) {
  char line[2048];
  int checked = 0;
  FILE *file = fopen(path, "r");
  CHECK(file && fgets(line, sizeof line, file));
  for (int i = 0; fgets(line, sizeof line, file); i++) {
    if (i % stride == 0) row(line), checked++;
  }
  fclose(file);
  return checked;
}

int main(int argc, char **argv) {
  CHECK(argc == 2 && atoi(argv[1]) > 0);
  const int binaries = table("tests/data/binary.csv", atoi(argv[1]), binary_row);
  const int others = table("tests/data/multiple.csv", atoi(argv[1]), multiple_row);
  printf("%d rows on %s\n", binaries + others, multipoles_simd_level());
  return 0;
}
