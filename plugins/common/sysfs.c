/* SPDX-License-Identifier: MIT */
#include "common/sysfs.h"

#include <dirent.h>
#include <fnmatch.h>

void sysfs_device(const char *entry, char path[PATH_MAX])
{
	char link[PATH_MAX + sizeof("/device")];

	snprintf(link, sizeof(link), "%s/device", entry);
	if (!realpath(link, path))
		snprintf(path, PATH_MAX, "%s", entry);
}

static bool fits(const char *entry, const char *name, const char *device)
{
	char pattern[256];
	char path[PATH_MAX];
	char text[128];

	snprintf(pattern, sizeof(pattern), "*/%s", device);
	sysfs_device(entry, path);
	return plugin_read_attribute(entry, "name", text, sizeof(text)) &&
	       fnmatch(name, text, FNM_CASEFOLD) == 0 && fnmatch(pattern, path, 0) == 0;
}

int sysfs_find(const char *class, const char *name, const char *device, char found[PATH_MAX],
	       struct paneltest_error *error)
{
	DIR *directory = opendir(class);
	size_t count = 0;

	for (struct dirent *each; directory && (each = readdir(directory));) {
		char entry[PATH_MAX];

		snprintf(entry, sizeof(entry), "%s/%s", class, each->d_name);
		if (each->d_name[0] != '.' && fits(entry, name, device) && count++ == 0)
			snprintf(found, PATH_MAX, "%s", entry);
	}
	if (directory)
		closedir(directory);
	if (count == 0)
		return paneltest_fail(error,
				      "%s has no %s; is it plugged in, and its driver loaded?",
				      class, name);
	if (count > 1)
		return paneltest_fail(
			error, "%zu entries of %s are called %s; say which with the option device",
			count, class, name);
	return 0;
}
