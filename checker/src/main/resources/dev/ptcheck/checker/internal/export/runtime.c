//: base
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

//: core
/* Results are kept here and printed at the end, without stdio, which would allocate a buffer. */
enum kind { PENDING, NOTHING, POINTER, NUMBER, TEXT };
static struct result {
  int kind;
  uintptr_t value;
} results[STATEMENTS + 1];
static uintptr_t first_break;

static int is_done(int statement) {
  return __atomic_load_n(&results[statement].kind, __ATOMIC_ACQUIRE) != PENDING;
}

static void print(int file, const char *text) {
  size_t left = strlen(text);
  while (left > 0) {
    ssize_t written = write(file, text, left);
    if (written < 0 && errno != EINTR) _exit(2);
    if (written > 0) {
      text += written;
      left -= (size_t) written;
    }
  }
}

static void print_value(int kind, uintptr_t value) {
  char digits[32];
  snprintf(digits, sizeof digits, kind == NUMBER ? "%ju" : "0x%jx", (uintmax_t) value);
  print(1, kind == TEXT ? (const char *) value : kind == POINTER && value == 0 ? "NULL" : digits);
}

/* Prints each statement that has ended. Only the first thread to get here does. */
static void report(void) {
  static int reporting;
  int i;
  while (__atomic_exchange_n(&reporting, 1, __ATOMIC_ACQ_REL)) pause();
  print(1, "# the break started at ");
  print_value(POINTER, first_break);
  print(1, "\n");
  for (i = 0; statements[i] != NULL; i++) {
    if (!is_done(i)) continue;
    print(1, statements[i]);
    if (results[i].kind != NOTHING) {
      print(1, " -> ");
      print_value(results[i].kind, results[i].value);
    }
    print(1, "\n");
  }
}

static void report_and_die(int number) {
  report();
  signal(number, SIG_DFL);
  raise(number);
}

static void require(int succeeded, const char *what) {
  if (succeeded) return;
  print(2, what);
  print(2, " has failed\n");
  _exit(2);
}

/* A thread other than main. It runs only when main has given it a turn. */
static struct worker {
  pthread_t thread;
  sem_t turn;
} workers[WORKERS];
static sem_t turn_ended;

/* Starts every worker now, so that what pthread_create allocates lies before all else. */
static void start(void *(*const bodies[])(void *)) {
  pthread_attr_t attributes;
  int i;
  first_break = (uintptr_t) sbrk(0);
  signal(SIGABRT, report_and_die);
  signal(SIGSEGV, report_and_die);
  signal(SIGBUS, report_and_die);
  require(sem_init(&turn_ended, 0, 0) == 0, "sem_init");
  /* With small stacks, libc keeps those of ended threads and frees nothing that belongs to them. */
  require(pthread_attr_init(&attributes) == 0, "pthread_attr_init");
  require(pthread_attr_setstacksize(&attributes, 256 * 1024) == 0, "pthread_attr_setstacksize");
  for (i = 0; i < WORKERS; i++) {
    require(sem_init(&workers[i].turn, 0, 0) == 0, "sem_init");
    require(pthread_create(&workers[i].thread, &attributes, bodies[i], &workers[i]) == 0,
            "pthread_create");
  }
}

static void await_turn(void *worker) {
  while (sem_wait(&((struct worker *) worker)->turn) != 0) continue;
}

//: turns
static void give_turn(int worker) { sem_post(&workers[worker].turn); }

static void end_turn(void) { sem_post(&turn_ended); }

static void await_ends(int turns) {
  while (turns > 0) turns -= sem_wait(&turn_ended) == 0;
}

//: join
/* The allocator's thread-exit code has run once this returns. */
static void join(int worker) {
  require(pthread_join(workers[worker].thread, NULL) == 0, "pthread_join");
}

//: line_up
/* Lets the thread sections start as nearly at once as they can. */
static void line_up(int threads) {
  static int arrived;
  __atomic_add_fetch(&arrived, 1, __ATOMIC_ACQ_REL);
  while (__atomic_load_n(&arrived, __ATOMIC_ACQUIRE) < threads) sched_yield();
}

//: record
static void record(int statement, enum kind kind, uintptr_t value) {
  results[statement].value = value;
  __atomic_store_n(&results[statement].kind, (int) kind, __ATOMIC_RELEASE);
}

//: done record
static void done(int statement) { record(statement, NOTHING, 0); }

//: assigned record
static void assigned(int statement, void *volatile *variable, void *pointer) {
  *variable = pointer;
  record(statement, POINTER, (uintptr_t) pointer);
}

//: number record
static void number(int statement, size_t value) { record(statement, NUMBER, value); }

//: text record
static void text(int statement, const char *value) { record(statement, TEXT, (uintptr_t) value); }

//: at
static void *at(void *pointer, uintptr_t offset) { return (void *) ((uintptr_t) pointer + offset); }

//: call_malloc
/* A call through a volatile pointer is one that the compiler can neither drop nor judge. */
static void *(*volatile call_malloc)(size_t) = malloc;

//: call_calloc
static void *(*volatile call_calloc)(size_t, size_t) = calloc;

//: call_realloc
static void *(*volatile call_realloc)(void *, size_t) = realloc;

//: call_memalign
static void *(*volatile call_memalign)(size_t, size_t) = memalign;

//: call_free
static void (*volatile call_free)(void *) = free;

//: call_usable_size
static size_t (*volatile call_usable_size)(void *) = malloc_usable_size;

//: store
static void store(void *pointer, uintptr_t value) {
  void *volatile target = pointer;
  memcpy(target, &value, sizeof value);
}

//: move_break text
static void move_break(int statement, intptr_t increment) {
  void *old = sbrk(increment);
  if (old == (void *) -1) text(statement, "fail");
  else record(statement, POINTER, (uintptr_t) old);
}

//: fork_and_wait
static void fork_and_wait(void) {
  pid_t child = fork();
  if (child == 0) _exit(0);
  require(child > 0, "fork");
  while (waitpid(child, NULL, 0) < 0 && errno == EINTR) continue;
}

//: get_mallinfo
#if defined __GLIBC__ && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
typedef struct mallinfo2 heap_info;
static heap_info get_mallinfo(void) { return mallinfo2(); }
#else
typedef struct mallinfo heap_info;
static heap_info get_mallinfo(void) { return mallinfo(); }
#endif

//: buffers
enum { BUFFER_BYTES = 16384 };
static char buffers[BUFFERS][BUFFER_BYTES];

//: describe_mallinfo get_mallinfo buffers
static const char *describe_mallinfo(char *out) {
  heap_info info = get_mallinfo();
  snprintf(out, BUFFER_BYTES,
           "arena=%d ordblks=%d smblks=%d hblks=%d hblkhd=%d usmblks=%d fsmblks=%d uordblks=%d"
           " fordblks=%d keepcost=%d",
           (int) info.arena, (int) info.ordblks, (int) info.smblks, (int) info.hblks,
           (int) info.hblkhd, (int) info.usmblks, (int) info.fsmblks, (int) info.uordblks,
           (int) info.fordblks, (int) info.keepcost);
  return out;
}

//: read_stats
/* Catches what malloc_stats prints: two figures for each arena, two totals and two peaks. */
enum { MAX_FIGURES = 1024 };
static int read_stats(unsigned long figures[MAX_FIGURES]) {
  static pthread_mutex_t redirected = PTHREAD_MUTEX_INITIALIZER;
  static char printed[65536];
  const char *sign;
  int ends[2], saved, count = 0;
  ssize_t length;
  pthread_mutex_lock(&redirected);
  saved = dup(2);
  require(saved >= 0 && pipe2(ends, O_NONBLOCK) == 0 && dup2(ends[1], 2) >= 0, "pipe");
  malloc_stats();
  dup2(saved, 2);
  length = read(ends[0], printed, sizeof printed - 1);
  printed[length > 0 ? length : 0] = '\0';
  for (sign = strchr(printed, '='); sign && count < MAX_FIGURES; sign = strchr(sign + 1, '='))
    figures[count++] = strtoul(sign + 1, NULL, 10);
  close(saved);
  close(ends[0]);
  close(ends[1]);
  pthread_mutex_unlock(&redirected);
  require(count >= 6 && count < MAX_FIGURES, "reading the output of malloc_stats");
  return count;
}

//: describe_stats read_stats buffers
static const char *describe_stats(char *out) {
  unsigned long figures[MAX_FIGURES];
  int i, count = read_stats(figures);
  char *end = out;
  for (i = 0; i < count - 2; i += 2)
    end += sprintf(end, "%s%lu/%lu", i == 0 ? "arenas=" : i == count - 4 ? " total=" : ",",
                   figures[i + 1], figures[i]);
  sprintf(end, " peaks=%lu,%lu", figures[count - 2], figures[count - 1]);
  return out;
}

//: count_arenas read_stats
static uintptr_t count_arenas(void) {
  unsigned long figures[MAX_FIGURES];
  return (uintptr_t) (read_stats(figures) / 2 - 2);
}

//: check done text
static int compare(uintptr_t left, uintptr_t right, int is_signed) {
  if (is_signed && (intptr_t) left >= INT32_MIN && (intptr_t) right >= INT32_MIN)
    return ((intptr_t) left > (intptr_t) right) - ((intptr_t) left < (intptr_t) right);
  return (left > right) - (left < right);
}

static void check(int statement, int holds) {
  if (holds) {
    done(statement);
    return;
  }
  text(statement, "fails");
  report();
  _exit(1);
}

//: restart_with
/* libc reads its settings before main runs, so the program starts itself again with them. */
static void restart_with(char *const settings[], char **arguments) {
  static char marker[] = "PTCHECK_RESTARTED=1";
  size_t given = 0, inherited = 0, count, i, j;
  char **all;
  if (getenv("PTCHECK_RESTARTED") != NULL) return;
  while (settings[given] != NULL) given++;
  while (environ[inherited] != NULL) inherited++;
  all = calloc(given + inherited + 2, sizeof *all);
  require(all != NULL, "calloc");
  for (count = 0; count < given; count++) all[count] = settings[count];
  for (i = 0; i < inherited; i++) {
    size_t name = strcspn(environ[i], "=") + 1;
    for (j = 0; j < given && strncmp(settings[j], environ[i], name) != 0; j++) continue;
    if (j == given) all[count++] = environ[i];
  }
  all[count] = marker;
  execve("/proc/self/exe", arguments, all);
  execvpe(arguments[0], arguments, all);
  require(0, "starting again with the scenario's variables");
}
