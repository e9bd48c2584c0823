// A small host class with the pasted lines of multipoles_host.hpp.
#include <multipoles_host.hpp>
#include <thread>

#include "check.h"

using namespace std;

struct complex {
  double re, im;
};

struct Host {
  enum LDprofiles { LDlinear, LDquadratic, LDsquareroot, LDlog, LDuser };
  double Tol = 1e-6, RelTol = 0, a1 = 0, a2 = 0, therr = -1, astrox1 = 7, astrox2 = 7;
  bool astrometry = false;
  multipoles::Guest guest;

  double ESPLMag2(double u, double rho) { return guest.ESPLMag2(*this, u, rho); }
  double BinaryMag2(double s, double q, double y1, double y2, double rho) {
    return guest.BinaryMag2(*this, s, q, y1, y2, rho);
  }
  double MultiMag2(double y1, double y2, double rho) { return guest.MultiMag2(*this, y1, y2, rho); }
  void SetLensGeometry(int n, double *q, complex *s) { guest.SetLensGeometry(n, q, s); }
  void SetLensGeometry(int n, double *parameters) { guest.SetLensGeometry(n, parameters); }
  void SetLDprofile(LDprofiles profile) { guest.SetLDprofile(profile); }
};

static void settings_go_in_and_results_come_back() {
  Host host;
  NEAR(host.BinaryMag2(1.7, 0.2, 0.5, 0, 0.01), A_EXACT, 2e-7);
  CHECK(host.therr >= 0 && host.therr <= 1e-6 && host.astrox1 == 7);
  host.astrometry = true;
  NEAR(host.ESPLMag2(1, 0), 3 / sqrt(5.0), 1e-12);
  CHECK(fabs(host.astrox1 - 4.0 / 3) < 1e-12 && host.astrox2 == 7);
  // With no planet, the centroid is that of one mass.
  host.BinaryMag2(1, 0, 0, 1, 0);
  CHECK(fabs(host.astrox1) < 1e-12 && fabs(host.astrox2 - 4.0 / 3) < 1e-12);
  CHECK(std::isnan(host.BinaryMag2(1, -1, 0, 1, 0.1)) && host.guest.status() < 0 && std::isnan(host.astrox1));

  double y1[] = {0.5, 0.5}, y2[] = {0, 0}, mags[2];
  host.guest.BinaryMag2(host, 1.7, 0.2, y1, y2, 0.01, mags, 2);
  NEAR(mags[1], A_EXACT, 2e-7);
}

// Centred on one mass, a small source with I = 1 - (1 - mu)^2 has A rho / 2 = (pi / 2 - 2 / 3) / (5 / 6).
static void hosts_share_nothing() {
  Host binary, single;
  double masses[] = {1, 0.2}, one_mass[] = {0, 0, 1};
  complex positions[] = {{-1.7 / 6, 0}, {1.7 * 5 / 6, 0}};
  binary.SetLensGeometry(2, masses, positions);
  single.SetLensGeometry(1, one_mass);
  single.SetLDprofile(Host::LDquadratic);
  binary.a2 = single.a2 = 1;
  single.RelTol = 1e-6;
  std::thread other([single]() mutable {
    for (int k = 0; k < 20; k++) NEAR(single.MultiMag2(0, 0, 1e-4), 2e4 * (acos(0.0) - 2.0 / 3) * 1.2, 2e-6);
  });
  for (int k = 0; k < 20; k++) NEAR(binary.MultiMag2(0.5, 0, 0.01), A_EXACT, 2e-7);
  other.join();
}

int main() {
  settings_go_in_and_results_come_back();
  hosts_share_nothing();
}
