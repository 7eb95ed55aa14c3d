/* SPDX-License-Identifier: MIT */
#include "store/shared-file.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"

/* Where this is not allowed, the file is still good for the one who made it. */
static void hand_to_directory_owner(int fd, const char *path, mode_t mode)
{
	AUTO(free) char *directory = file_beside(path, ".");
	struct stat owner;
	struct stat file;

	if (stat(directory, &owner) < 0 || fstat(fd, &file) < 0)
		return;
	if (fchown(fd, geteuid() == 0 ? owner.st_uid : (uid_t)-1, owner.st_gid) == 0 ||
	    file.st_gid == owner.st_gid)
		fchmod(fd, mode);
}

bool shared_file_create(const char *path)
{
	/* Closing any descriptor of a database would drop this process's locks on it. */
	AUTO(close) int fd = open(path, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0660);

	if (fd < 0)
		return errno == EEXIST;
	hand_to_directory_owner(fd, path, 0660);
	return true;
}

int shared_file_open(const char *path, int flags)
{
	return shared_file_create(path) ? open(path, flags | O_NOFOLLOW | O_CLOEXEC) : -1;
}

bool shared_directory_create(const char *path)
{
	if (mkdir(path, 0770) < 0)
		return errno == EEXIST;

	AUTO(close) int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);

	hand_to_directory_owner(fd, path, 0770);
	return true;
}

bool shared_directory_sync(const char *path)
{
	AUTO(free) char *directory = file_beside(path, ".");
	AUTO(close) int fd = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	/* A drop box may not be readable, and a network share may not know of this. */
	return fd < 0 ? errno == EACCES : fsync(fd) == 0 || errno == EINVAL;
}

bool shared_file_publish(const char *partial, const char *path)
{
	if (renameat2(AT_FDCWD, partial, AT_FDCWD, path, RENAME_NOREPLACE) == 0)
		return shared_directory_sync(path);
	/* NFS has no such flag. */
	if (errno != EINVAL && errno != ENOSYS)
		return false;
	if (access(path, F_OK) < 0)
		return rename(partial, path) == 0 && shared_directory_sync(path);
	errno = EEXIST;
	return false;
}

void shared_file_tame_name(char *text)
{
	for (char *at = text; *at; at++)
		if (!isalnum((unsigned char)*at) && (at == text || !strchr("-.", *at)))
			*at = '_';
}
