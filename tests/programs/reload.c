/* dlopen, dlclose, and dlopen again, with no link to the library. */
#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

#include "check.h"

int main(void) {
  for (int round = 0; round < 3; round++) {
    int32_t (*binary)(double, double, double, double, double, double, double, double *);
    double a;
    void *library = dlopen(getenv("MULTIPOLES_LIBRARY"), RTLD_NOW), *symbol;
    CHECK(library && (symbol = dlsym(library, "multipoles_binary")));
    memcpy(&binary, &symbol, sizeof binary);
    CHECK(binary(1.7, 0.2, 0.5, 0, 0.01, 0, 1e-7, &a) == 0);
    NEAR(a, A_EXACT, 1e-7);
    CHECK(binary(1.7, 0.2, 0.5, 0, -1, 0, 1e-7, &a) < 0);
    CHECK(dlclose(library) == 0);
  }
  return 0;
}
