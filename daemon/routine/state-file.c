/* SPDX-License-Identifier: MIT */
#include "routine/state-file.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "store/shared-file.h"

#define STATE_FILE_SIZE_MAX ((size_t)256 * 1024)

json_t *state_file_read(const char *path, struct error *err)
{
	size_t size = 0;
	AUTO(free) char *text = file_read(path, STATE_FILE_SIZE_MAX, &size, err);
	AUTO(json_decref) json_t *object = text ? json_loadb(text, size, 0, NULL) : NULL;

	if (json_is_object(object))
		return STEAL(object);
	if (text)
		error_set(err, "%s is damaged", path);
	return NULL;
}

static bool sync_directory_of(const char *path)
{
	AUTO(free) char *directory = file_beside(path, ".");
	AUTO(close) int fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	return fd >= 0 && fsync(fd) == 0;
}

bool state_file_write(const char *path, const json_t *object, bool durable, struct error *err)
{
	AUTO(free) char *draft = xasprintf("%s.new", path);
	AUTO(free) char *line = json_to_line(object);
	AUTO(close) int fd = shared_file_open(draft, O_WRONLY | O_TRUNC);

	return (fd >= 0 && file_write_all(fd, line, strlen(line)) && (!durable || fsync(fd) == 0) &&
		rename(draft, path) == 0 && (!durable || sync_directory_of(path))) ||
	       error_errno(err, "cannot write %s", path);
}
