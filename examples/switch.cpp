// A program written for VBMicrolensing, whose own loop now stands in for that library's BinaryLightCurve.
// c++ -std=c++11 switch.cpp $(pkg-config --cflags --libs multipoles)
#include <cmath>
#include <cstdio>
#include <multipoles_vbm.hpp>
#include <vector>

using multipoles::VBMicrolensing;

int main() {
  const double s = 0.8, q = 0.1, u0 = -0.01, alpha = 0.53, rho = 0.01, tE = 100.3, t0 = 7550.4;
  const std::vector<double> times = {7549.0, 7551.6, 7560.0};
  VBMicrolensing VBM;
  VBM.Tol = 1e-3;

  // The trajectory is yours. This is that library's, without parallax.
  std::vector<double> y1, y2, mags(times.size());
  for (double t : times) {
    const double tau = (t - t0) / tE;
    y1.push_back(u0 * std::sin(alpha) - tau * std::cos(alpha));
    y2.push_back(-u0 * std::cos(alpha) - tau * std::sin(alpha));
  }

  VBM.BinaryMag2(s, q, y1.data(), y2.data(), rho, mags.data(), static_cast<int>(mags.size()));
  if (VBM.status != 0) return std::puts(multipoles::status_message(VBM.status).c_str()), 1;
  for (std::size_t i = 0; i < mags.size(); i++) {
    std::printf("%.1f  in one call %.3f  alone %.3f\n", times[i], mags[i], VBM.BinaryMag2(s, q, y1[i], y2[i], rho));
  }
}
