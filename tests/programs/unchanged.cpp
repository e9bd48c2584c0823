// A program as it would be written for VBMicrolensing and for VBBinaryLensing, with no word of this library.
class VBMicrolensing;
class VBBinaryLensing;
namespace std {}
using namespace std;

#include "VBBinaryLensingLibrary.h"
#include "VBMicrolensingLibrary.h"

static bool leans_on_their_includes() {
  char text[8];
  snprintf(text, sizeof text, "%.2f", M_PI);
  return strlen(text) == 4 && vector<int>(2).size() == 2 && mt19937::min() == 0;
}

#include "recorded.h"

static void newer() {
  VBMicrolensing::SetESPLtablefile("no such file");
  VBMicrolensing vbm;
#include "../data/peer.inc"
  vbm.maxannuli = 50;
  CHECK(vbm.NPS > 0 && vbm.nannuli > 0 && vbm.y_1 == 0.5 && vbm.y_2 == 0);

  double masses[] = {1 / 1.2, 0.2 / 1.2};
  complex positions[] = {complex(0, -1.7 * masses[1]), 1.7 * masses[0] * complex(0, 1)};
  vbm.Tol = 1e-6;
  vbm.SetLensGeometry(2, masses, positions);
  NEAR(vbm.MultiMag2(0, 0.5, 0.01), A_EXACT, 2e-7);
  const complex z(3, 4);
  CHECK(abs(z) == 5 && z * conj(z) == 25 && z / z == 1 && abs(sqrt(z) - complex(2, 1)) < 1e-15 && imag(1 - z) == -4);
}

static void older() {
  VBBinaryLensing vbm;
#include "../data/older_peer.inc"
  // The argument rules over the field. The value is the one above.
  vbm.a1 = 0.2;
  CHECK(fabs(vbm.BinaryMagDark(0.9, 0.05, 0.1, 0.1, 0.05, 0.6, 1e-5) - 6.88430) < 3e-5 && vbm.a1 == 0.2);
}

int main() {
  CHECK(leans_on_their_includes());
  newer();
  older();
  puts("all checked");
}
