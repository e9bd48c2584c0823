/* With every trap armed, another rounding mode and subnormals flushed to zero, calls give the same bits and leave no trace. */
#define _GNU_SOURCE
#include <fenv.h>
#include <multipoles.h>
#include <string.h>

#include "check.h"

enum { SOURCES = 19 };
static const double x[SOURCES] = {0.5, 0, 1.7 / 1.2, 1e6, NAN, 0.52, 0.54, 0.56, 0.58, 0.6}, y[SOURCES];
static const double gamma_ = 0.5, critical[10] = {1};

/* Portable C can do neither of these. Most ARM processors have no traps, and ignore those bits. */
#if defined(__x86_64__)
#include <xmmintrin.h>
static uint64_t modes(void) {
  uint16_t x87;
  __asm__ volatile("fnstcw %0" : "=m"(x87));
  return (uint64_t)x87 << 32 | _mm_getcsr();
}
static void arm_and_flush(void) {
  const uint16_t x87 = (uint16_t)(modes() >> 32 & ~0x1du);
  __asm__ volatile("fldcw %0" : : "m"(x87));
  _mm_setcsr((_mm_getcsr() & ~0x0e80u) | 0x8040u);
}
#elif defined(__aarch64__)
static uint64_t modes(void) {
  uint64_t fpcr;
  __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
  return fpcr;
}
static void arm_and_flush(void) { __asm__ volatile("msr fpcr, %0" : : "r"(modes() | 0x1000f00u)); }
#else
static uint64_t modes(void) { return (uint64_t)fegetexcept(); }
static void arm_and_flush(void) { feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW); }
#endif

static void work(double *a) {
  const multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 2, 1, 1, &gamma_, 0, 0};
  multipoles_lens *lens;
  double mu[3];
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  CHECK(multipoles_magnify_extended(lens, SOURCES, x, y, 0.01, 1e-4, &options, a, NULL, NULL, NULL) ==
        MULTIPOLES_FLAG_BAD_POINT);
  CHECK(multipoles_mu(4, 1, critical, mu) == MULTIPOLES_FLAG_SINGULAR);
  CHECK(multipoles_binary(1.7, NAN, 0.5, 0, 0.01, 0, 1e-4, mu) == MULTIPOLES_ERROR_BAD_MASS_RATIO);
  CHECK(multipoles_binary(1.7, 0.2, 0.5, 0, -1e-310, 0, 1e-4, mu) == MULTIPOLES_ERROR_BAD_RHO);
  multipoles_map *map;
  CHECK(multipoles_map_new(lens, 0.01, 0, 1e-3, &map) == 0);
  for (int i = 0; i < 400; i++) CHECK(multipoles_map_magnify(map, 8, x, y, a + SOURCES) == MULTIPOLES_FLAG_BAD_POINT);
  multipoles_map_free(map);
  multipoles_lens_free(lens);
}

int main(void) {
  double plain[SOURCES + 8], armed[SOURCES + 8];
  feclearexcept(FE_ALL_EXCEPT);
  work(plain);
  CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);

  fesetround(FE_UPWARD);
  arm_and_flush();
  const uint64_t before = modes();
  work(armed);
  CHECK(modes() == before && fetestexcept(FE_ALL_EXCEPT) == 0 && memcmp(plain, armed, sizeof plain) == 0);
  volatile double one = 1, tiny = 1e-30;
  CHECK(one + tiny > one);
  return 0;
}
