/* A child can use threads, wherever one of its parent's had got to. This steps through the life of one of the library's
 * threads with the trap flag of x86-64, and forks every few instructions. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <multipoles.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

#include "check.h"

enum { SOURCES = 16, STEPS_A_FORK = 8 };

static multipoles_lens *lens;
static void *(*routine)(void *);
static uintptr_t code_start, code_size;
static int is_child, steps, forks;
static volatile sig_atomic_t is_joining;

static void magnify(void) {
  const double gamma = 0, y[SOURCES] = {0};
  const multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 2, 1, 1, &gamma, 0, 0};
  double x[SOURCES], a[SOURCES];
  for (int i = 0; i < SOURCES; i++) x[i] = 0.5;
  CHECK(multipoles_magnify_extended(lens, SOURCES, x, y, 0.01, 1e-3, &options, a, NULL, NULL, NULL) == 0);
  NEAR(a[SOURCES - 1], A_EXACT, 1e-3);
}

static int find_code(struct dl_phdr_info *object, size_t size, void *unused) {
  (void)size, (void)unused;
  for (int i = 0; i < object->dlpi_phnum && strstr(object->dlpi_name, "libmultipoles"); i++) {
    const ElfW(Phdr) *segment = object->dlpi_phdr + i;
    if (segment->p_flags & PF_X) code_start = object->dlpi_addr + segment->p_vaddr, code_size = segment->p_memsz;
  }
  return code_size > 0;
}

static void after_a_step(int signal, siginfo_t *details, void *context) {
  const uintptr_t place = ((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
  int status;
  (void)signal, (void)details;
  /* Within libc this thread may hold a lock that fork itself takes. */
  if (++steps % STEPS_A_FORK || place - code_start >= code_size) return;
  const pid_t child = fork();
  if (child == 0) {
    is_child = 1;
    alarm(30);
    magnify();
    _exit(0);
  }
  CHECK(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
  forks++;
}

static void *in_steps(void *argument) {
  /* It starts once the work is done, which leaves it only its own start and end. */
  while (!is_joining) sched_yield();
  __asm__ volatile("pushfq; orq $0x100, (%%rsp); popfq" ::: "cc", "memory");
  void *result = routine(argument);
  __asm__ volatile("pushfq; andq $~0x100, (%%rsp); popfq" ::: "cc", "memory");
  return result;
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
  int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
  *(void **)&create = dlsym(RTLD_NEXT, "pthread_create");
  routine = start;
  return create(thread, attributes, is_child ? start : in_steps, argument);
}

int pthread_join(pthread_t thread, void **result) {
  int (*join)(pthread_t, void **);
  *(void **)&join = dlsym(RTLD_NEXT, "pthread_join");
  is_joining = 1;
  return join(thread, result);
}

int main(void) {
  struct sigaction action = {.sa_sigaction = after_a_step, .sa_flags = SA_SIGINFO};
  cpu_set_t processors;
  CHECK(dl_iterate_phdr(find_code, NULL) && sigaction(SIGTRAP, &action, NULL) == 0);
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);
  magnify();
  /* With one processor the library starts no thread. */
  CHECK(sched_getaffinity(0, sizeof processors, &processors) == 0 && (forks > 10 || CPU_COUNT(&processors) == 1));
  return 0;
}
