/* Many threads are asked for, in a process with little memory and large thread-local variables. */
#define _POSIX_C_SOURCE 200809L
#include <multipoles.h>
#include <string.h>
#include <sys/resource.h>

#include "check.h"

enum { EPOCHS = 20000 };
static double x[EPOCHS], y[EPOCHS], alone[EPOCHS], shared[EPOCHS];
static __thread volatile char private_to_each_thread[3 << 20];

int main(void) {
  const struct rlimit limit = {100000 * 1024L, 100000 * 1024L};
  const double gamma = 0.4;
  multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 1, 1, 1, &gamma, 0, 0};
  multipoles_lens *lens;
  private_to_each_thread[0] = 1;
  for (int i = 0; i < EPOCHS; i++) x[i] = 1e-4 * i - 0.5, y[i] = 0.03;
  CHECK(setrlimit(RLIMIT_AS, &limit) == 0 && multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  CHECK(multipoles_magnify_extended(lens, EPOCHS, x, y, 0.01, 1e-4, &options, alone, NULL, NULL, NULL) == 0);
  for (options.n_threads = 64; options.n_threads <= 1024; options.n_threads *= 4) {
    CHECK(multipoles_magnify_extended(lens, EPOCHS, x, y, 0.01, 1e-4, &options, shared, NULL, NULL, NULL) == 0);
    CHECK(memcmp(alone, shared, sizeof alone) == 0);
  }
  multipoles_lens_free(lens);
  return 0;
}
