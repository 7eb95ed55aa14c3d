/* SPDX-License-Identifier: MIT */
#include "store/shared-file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "base/file.h"

/* Where this is not allowed, the file is still good for the one who made it. */
static void hand_to_directory_owner(int fd, const char *path, mode_t mode)
{
	AUTO(free) char *directory = file_beside(path, ".");
	struct stat owner;

	if (stat(directory, &owner) == 0 &&
	    fchown(fd, geteuid() == 0 ? owner.st_uid : (uid_t)-1, owner.st_gid) == 0)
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
