/* SPDX-License-Identifier: MIT */
#include "ctl/scratch.h"

#include <ftw.h>
#include <stdio.h>

char *scratch_make(struct error *err)
{
	const char *parent = getenv("TMPDIR");
	AUTO(free) char *path = xasprintf("%s/paneltest-XXXXXX", parent ? parent : "/tmp");

	if (mkdtemp(path))
		return STEAL(path);
	error_errno(err, "cannot make %s", path);
	return NULL;
}

static int remove_entry(const char *path, const struct stat *status UNUSED, int kind UNUSED,
			struct FTW *walk UNUSED)
{
	return remove(path);
}

void scratch_remove(char *path)
{
	nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
	free(path);
}
