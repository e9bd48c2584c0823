// Run after multipoles-patch. Each light curve must give what the same calls give one at a time.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "Lensing.h"

static void require(bool condition, int line) {
  if (!condition) exit(printf("line %d\n", line));
}
#define NEAR(found, expected) require(fabs((found) - (expected)) < 3e-6, __LINE__)

enum { N = 8 };

int main() {
  Lensing lens;
  double p[] = {1.7, 0.2, 0.01, 0.05}, times[N] = {-1, 0.3, 9, 0.45, 0.5, 0.9, 1.2, 9}, mags[N], centroids[N];
  lens.PlainLightCurve(p, times, mags, N);
  for (int i = 0; i < N; i++) NEAR(mags[i], times[i] > 5 ? 1 : lens.BinaryMag2(1.7 + 0.05 * times[i], 0.2, times[i], 0, 0.01));
  lens.OrbitingLightCurve(p, times, mags, N);
  for (int i = 0; i < N; i++) NEAR(mags[i], lens.BinaryMag2(1.7 + 0.05 * times[i], 0.2, times[i], 0, 0.01));
  NEAR(lens.passes, 2);

  lens.RecursiveLightCurve(p, times, mags, N);
  mags[0] /= 2;
  for (int i = 1; i < N; i++) NEAR(mags[i], lens.BinaryMag2(1.7, 0.2, times[i], 0.01 * mags[i - 1], 0.01 * (i + 1)));

  // The results overwrite the times.
  lens.astrometry = true, lens.a1 = 0.5;
  for (int i = 0; i < N; i++) mags[i] = times[i];
  lens.CombinedLightCurve(p, mags, mags, centroids, N);
  for (int i = 0; i < N; i++) {
    const double first = lens.BinaryMag2(1.7, 0.2, times[i], 0, 0.01);
    NEAR(mags[i], first + lens.BinaryMag2(1.7, 0.2, times[i], 0.1, 0.02));
    NEAR(centroids[i], lens.astrox1);
  }
  NEAR(lens.passes, 4);

  // A refused model leaves no placeholder behind.
  p[2] = -1;
  lens.PlainLightCurve(p, times, mags, N);
  require(isnan(mags[0]) && mags[2] == 1 && lens.multipoles_guest.status() < 0, __LINE__);
  lens.PlainLightCurve(p, times, mags, 0);

  NEAR(lens.BinaryMag0(1.7, 0.2, 0.5, 0), 6.08605972);
  NEAR(lens.BinaryMag(1, 1, 1, 1, 1, 1, nullptr) + lens.BinaryMag2Coarse(1), -2);
  printf("%.5f\n", lens.BinaryMag(1.7, 0.2, 0.5, 0, 0.01, 1e-6));
}
