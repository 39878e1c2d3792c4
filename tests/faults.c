// Makes some system calls fail, as a troubled file server or a login node would. The tests preload it.
//
//   FAULT="CALL ERRNO COUNT SKIP TEXT"
//
// After SKIP calls have passed, COUNT fail. CALL is open, read, write, fsync or spawn, on paths that
// contain TEXT, or thread.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int fails(const char *call, const char *path) {
    static atomic_int seen;
    const char *fault = getenv("FAULT");
    char wanted[16], text[256] = "";
    int error, count, skip;
    if (!fault || sscanf(fault, "%15s %d %d %d %255s", wanted, &error, &count, &skip, text) < 4) return 0;
    if (strcmp(call, wanted) || !strstr(path, text)) return 0;
    int number = seen++;
    if (number < skip || number >= skip + count) return 0;
    return errno = error;
}

static int fails_on(const char *call, int descriptor) {
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    return readlink(link, path, sizeof path - 1) > 0 && fails(call, path);
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return fails("open", path) ? -1 : REAL(open64)(path, flags, mode);
}

ssize_t read(int descriptor, void *bytes, size_t count) {
    return fails_on("read", descriptor) ? -1 : REAL(read)(descriptor, bytes, count);
}

ssize_t write(int descriptor, const void *bytes, size_t count) {
    return fails_on("write", descriptor) ? -1 : REAL(write)(descriptor, bytes, count);
}

int fsync(int descriptor) {
    return fails_on("fsync", descriptor) ? -1 : REAL(fsync)(descriptor);
}

int posix_spawnp(pid_t *pid, const char *file, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[]) {
    int error = fails("spawn", file);
    return error ? error : REAL(posix_spawnp)(pid, file, actions, attributes, arguments, environment);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    int error = fails("thread", "");
    return error ? error : REAL(pthread_create)(thread, attributes, start, argument);
}
