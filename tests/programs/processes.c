/* Threads that share a lens, and the child of a fork, agree bit for bit with one thread. */
#define _POSIX_C_SOURCE 200809L
#include <multipoles.h>
#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { EPOCHS = 600, THREADS = 8 };
static double x[EPOCHS], y[EPOCHS], expected[EPOCHS], found[THREADS][EPOCHS];
static multipoles_lens *lens;

static void *light_curve(void *a) {
  CHECK(multipoles_magnify(lens, EPOCHS, x, y, 0.002, 0, 1e-4, a, NULL) == 0);
  return NULL;
}

static int agrees_on_its_own_threads(void) {
  const double gamma = 0;
  const multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 3, 1, 1, &gamma, 0, 0};
  double a[EPOCHS];
  CHECK(multipoles_magnify_extended(lens, EPOCHS, x, y, 0.002, 1e-4, &options, a, NULL, NULL, NULL) == 0);
  return memcmp(a, expected, sizeof a) == 0;
}

int main(void) {
  pthread_t threads[THREADS];
  int status;
  for (int i = 0; i < EPOCHS; i++) x[i] = 0.003 * i - 0.5, y[i] = 0.03;
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  light_curve(expected);
  multipoles_lens_free(lens);

  /* A fresh lens, so that the threads race to trace its caustics. */
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  for (int k = 0; k < THREADS; k++) CHECK(pthread_create(threads + k, NULL, light_curve, found[k]) == 0);
  for (int k = 0; k < THREADS; k++) {
    CHECK(pthread_join(threads[k], NULL) == 0 && memcmp(found[k], expected, sizeof expected) == 0);
  }

  CHECK(agrees_on_its_own_threads());
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);
    CHECK(agrees_on_its_own_threads());
  } else {
    CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
  }
  multipoles_lens_free(lens);
  return 0;
}
