/* With every trap armed and another rounding mode, calls give the same bits and leave no trace. */
#define _GNU_SOURCE
#include <fenv.h>
#include <multipoles.h>
#include <string.h>

#include "check.h"

enum { SOURCES = 19 };
static const double x[SOURCES] = {0.5, 0, 1.7 / 1.2, 1e6, NAN, 0.52, 0.54, 0.56, 0.58, 0.6}, y[SOURCES];
static const double gamma_ = 0.5, critical[10] = {1};

static void work(double *a) {
  const multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 2, 1, 1, &gamma_};
  multipoles_lens *lens;
  double mu[3];
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  CHECK(multipoles_magnify_extended(lens, SOURCES, x, y, 0.01, 1e-4, &options, a, NULL, NULL, NULL) ==
        MULTIPOLES_FLAG_BAD_POINT);
  CHECK(multipoles_mu(4, 1, critical, mu) == MULTIPOLES_FLAG_SINGULAR);
  CHECK(multipoles_binary(1.7, NAN, 0.5, 0, 0.01, 0, 1e-4, mu) == MULTIPOLES_ERROR_BAD_MASS_RATIO);
  multipoles_lens_free(lens);
}

int main(void) {
  double plain[SOURCES], armed[SOURCES];
  feclearexcept(FE_ALL_EXCEPT);
  work(plain);
  CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);

  fesetround(FE_UPWARD);
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
  const int traps = fegetexcept();
  work(armed);
  CHECK(fetestexcept(FE_ALL_EXCEPT) == 0 && fegetexcept() == traps && memcmp(plain, armed, sizeof plain) == 0);
  volatile double one = 1, tiny = 1e-30;
  CHECK(one + tiny > one);
  return 0;
}
