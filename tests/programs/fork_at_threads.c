/* A child can use threads, wherever one of its parent's had got to. To fork at any moment of a thread's life, this holds
 * it at each of its calls of glibc's allocator in turn. */
#define _GNU_SOURCE
#include <multipoles.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { SOURCES = 64 };

void *__libc_malloc(size_t);
void __libc_free(void *);

static __thread int is_ours;
static int calls_left, was_held;
static sem_t stopped, forked;

static void count_call(void) {
  if (!is_ours && __atomic_sub_fetch(&calls_left, 1, __ATOMIC_SEQ_CST) == 0) {
    was_held = 1;
    sem_post(&stopped);
    sem_wait(&forked);
  }
}

void *malloc(size_t size) {
  count_call();
  return __libc_malloc(size);
}

void free(void *memory) {
  count_call();
  __libc_free(memory);
}

static void magnify(const multipoles_lens *lens) {
  const double gamma = 0;
  double x[SOURCES], y[SOURCES] = {0}, a[SOURCES];
  const multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 2, 1, 1, &gamma, 0, 0};
  for (int i = 0; i < SOURCES; i++) x[i] = 0.5;
  CHECK(multipoles_magnify_extended(lens, SOURCES, x, y, 0.01, 1e-3, &options, a, NULL, NULL, NULL) == 0);
  CHECK(fabs(a[SOURCES - 1] / A_EXACT - 1) < 1e-3);
}

static void *call(void *lens) {
  is_ours = 1;
  magnify(lens);
  if (!was_held) sem_post(&stopped);
  return NULL;
}

int main(void) {
  multipoles_lens *lens;
  cpu_set_t processors;
  int holds = 0;
  is_ours = 1;
  CHECK(sem_init(&stopped, 0, 0) == 0 && sem_init(&forked, 0, 0) == 0);
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  for (int number = 1; number <= 40; number++) {
    pthread_t thread;
    calls_left = number, was_held = 0;
    CHECK(pthread_create(&thread, NULL, call, lens) == 0);
    sem_wait(&stopped);
    if (was_held) {
      int status;
      const pid_t child = fork();
      if (child == 0) {
        calls_left = 0;
        alarm(30);
        magnify(lens);
        _exit(0);
      }
      CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
      holds++;
      sem_post(&forked);
    }
    CHECK(pthread_join(thread, NULL) == 0);
  }
  /* With one processor the library starts no thread. */
  CHECK(sched_getaffinity(0, sizeof processors, &processors) == 0 && (holds > 0 || CPU_COUNT(&processors) == 1));
  multipoles_lens_free(lens);
  return 0;
}
