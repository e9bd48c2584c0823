// Checks one line of peer.inc or older_peer.inc, on an object called vbm.
#include <algorithm>
#include <string>

#include "check.h"

// Both libraries may be off by their goal. The peer's table for one mass is off by up to 1e-4 more at these points.
template <class Class>
static void compare(const char *call, const Class &vbm, double found, double mag, double x1, double x2,
                    double tol) {
  const bool has_own_goal = std::string(call).find("BinaryMag(") == 0;
  const double goal = std::max({has_own_goal ? 1e-4 : tol, vbm.RelTol * mag, 1e-8 * mag});
  const double allowed = 2 * goal + (call[0] == 'E' ? 1e-4 * mag : 0);
  printf("%s: %g of %g, centroid %g %g\n", call, found - mag, allowed, vbm.astrox1 - x1, vbm.astrox2 - x2);
  CHECK(vbm.status == 0 && fabs(found - mag) <= allowed && vbm.therr <= goal && vbm.Tol == tol);
  CHECK(!vbm.astrometry || (fabs(vbm.astrox1 - x1) < 1e-4 && fabs(vbm.astrox2 - x2) < 1e-4));
}

#define RECORDED(call, ...) compare(#call, vbm, vbm.call, __VA_ARGS__)
