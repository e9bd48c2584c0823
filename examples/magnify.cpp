// c++ -std=c++11 magnify.cpp $(pkg-config --cflags --libs multipoles)
#include <array>
#include <cstdio>
#include <multipoles.hpp>

int main() {
  const auto lens = multipoles::Lens::binary(1.7, 0.2);
  const std::array<double, 3> x = {{0.4, 0.5, 0.6}}, y = {{0, 0, 0}};
  for (double a : lens.magnify(x, y, /*rho=*/0.01, /*gamma=*/0, /*tolerance=*/1e-7)) std::printf("%.5f\n", a);
}
