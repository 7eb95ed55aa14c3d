/* SPDX-License-Identifier: MIT */
#include "base/install.h"

#include <libgen.h>

#include "base/text.h"

static const struct {
	const char *built;
	const char *installed;
} places[] = {
	[INSTALL_HELPER] = { ".", PKGLIBEXECDIR },
	[INSTALL_PLUGIN] = { "plugins/.libs", PLUGINDIR },
	[INSTALL_DATA] = { "data", PKGDATADIR },
};

static bool exists(const char *directory, const char *name)
{
	AUTO(free) char *path = xasprintf("%s/%s", directory, name);

	return access(path, F_OK) == 0;
}

char *install_path(enum install_part part, const char *name)
{
	char program[4096] = "";
	const char *installed = places[part].installed;
	const char *below_prefix = text_after(installed, PREFIX "/");

	/* Not realpath(): the link of a program that an upgrade replaced names no file. */
	if (readlink("/proc/self/exe", program, sizeof(program) - 1) > 0) {
		char *directory = dirname(program);

		if (exists(directory, "libpaneltest.a"))
			return xasprintf("%s/%s/%s", directory, places[part].built, name);
		directory = dirname(directory);
		if (below_prefix && exists(directory, below_prefix))
			return xasprintf("%s/%s/%s", directory, below_prefix, name);
	}
	return xasprintf("%s/%s", installed, name);
}
