/* SPDX-License-Identifier: MIT */
/*
 * Preloaded, it keeps the number of a process's live heap blocks in the file
 * $PANELTEST_HEAP_DIR/PID. That tells a leak from an allocator that merely spreads out.
 */
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *block, size_t size) __asm__("__libc_realloc");
void real_free(void *block) __asm__("__libc_free");

/* The allocator's functions take no context. NOLINTBEGIN(*-non-const-global-variables) */
static _Atomic int64_t before_start;
static _Atomic int64_t *blocks = &before_start;
/* NOLINTEND(*-non-const-global-variables) */

__attribute__((constructor)) static void publish(void)
{
	const char *directory = getenv("PANELTEST_HEAP_DIR");
	char path[4096];

	if (!directory)
		return;
	snprintf(path, sizeof(path), "%s/%d", directory, (int)getpid());

	int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (fd < 0 || ftruncate(fd, sizeof(*blocks)) < 0)
		abort();

	_Atomic int64_t *shared =
		mmap(NULL, sizeof(*blocks), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (shared == MAP_FAILED)
		abort();
	close(fd);
	*shared = before_start;
	blocks = shared;
}

static void *counted(void *block)
{
	*blocks += block != NULL;
	return block;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): those are reserved */
void *malloc(size_t size)
{
	return counted(real_malloc(size));
}

void *calloc(size_t count, size_t size)
{
	return counted(real_calloc(count, size));
}

void *realloc(void *block, size_t size)
{
	*blocks -= block != NULL;
	return counted(real_realloc(block, size));
}

void free(void *block)
{
	*blocks -= block != NULL;
	real_free(block);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
