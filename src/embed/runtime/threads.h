/* wasi-threads and atomics, on pthreads. */
#include <pthread.h>

#define ORDER __ATOMIC_SEQ_CST
#define i32_atomic_load(p) __atomic_load_n((u32 *)(p), ORDER)
#define i32_atomic_store(p, value) __atomic_store_n((u32 *)(p), value, ORDER)
#define i32_atomic_rmw_add(p, value) __atomic_fetch_add((u32 *)(p), value, ORDER)
#define i32_atomic_rmw_sub(p, value) __atomic_fetch_sub((u32 *)(p), value, ORDER)
#define i32_atomic_rmw_and(p, value) __atomic_fetch_and((u32 *)(p), value, ORDER)
#define i32_atomic_rmw_or(p, value) __atomic_fetch_or((u32 *)(p), value, ORDER)
#define i32_atomic_rmw_xor(p, value) __atomic_fetch_xor((u32 *)(p), value, ORDER)
#define i32_atomic_rmw_xchg(p, value) __atomic_exchange_n((u32 *)(p), value, ORDER)
#define atomic_fence() __atomic_thread_fence(ORDER)

INLINE u32 i32_atomic_rmw_cmpxchg(u8 *p, u32 expected, u32 value) {
  __atomic_compare_exchange_n((u32 *)p, &expected, value, 0, ORDER, ORDER);
  return expected;
}

/* The modules sleep seldom and check again when they wake, so one condition serves all addresses. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static u32 running_threads, last_thread_id;

static u32 memory_atomic_wait32(u8 *p, u32 expected, u64 timeout) {
  if ((s64)timeout >= 0) thimble_trap("a wait with a time limit");
  pthread_mutex_lock(&lock);
  u32 differs = i32_atomic_load(p) != expected;
  if (!differs) pthread_cond_wait(&changed, &lock);
  pthread_mutex_unlock(&lock);
  return differs;
}

static u32 memory_atomic_notify(u8 *p, u32 count) {
  (void)p, (void)count;
  pthread_mutex_lock(&lock);
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&lock);
  return 0;
}

static void count_thread(int change) {
  pthread_mutex_lock(&lock);
  running_threads += change;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&lock);
}

static void *run_thread(void *argument) {
  reset_globals();
  start_thread(__atomic_add_fetch(&last_thread_id, 1, ORDER), (uintptr_t)argument);
  count_thread(-1);
  return 0;
}

static u32 spawn_thread(u32 argument) {
  pthread_t thread;
  count_thread(1);
  if (pthread_create(&thread, 0, run_thread, (void *)(uintptr_t)argument) != 0) {
    count_thread(-1);
    return -1;
  }
  pthread_detach(thread);
  return 1;
}

static void join_threads(void) {
  pthread_mutex_lock(&lock);
  while (running_threads) pthread_cond_wait(&changed, &lock);
  pthread_mutex_unlock(&lock);
}

/* The caller's globals rest here between calls, so that each call may come from another of the program's threads. */
static struct globals callers_globals;
static void enter(void) { globals = callers_globals; }
static void leave(void) { callers_globals = globals; }
