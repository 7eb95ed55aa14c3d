/* SPDX-License-Identifier: MIT */
/* Every station file gets the shipped profiles, whichever directory it names. */
#include "shipped.h"

#include "fuzz.h"

MOCK(catalog_add_directory);
MOCK(catalog_clear);

const struct catalog *shipped_catalog(void)
{
	static struct catalog catalog;
	struct error err;

	if (catalog.count == 0 && !real_catalog_add_directory(&catalog, FUZZ_PANELS, &err))
		abort();
	return &catalog;
}

bool mock_catalog_add_directory(struct catalog *catalog, const char *directory UNUSED,
				struct error *err UNUSED)
{
	*catalog = *shipped_catalog();
	return true;
}

void mock_catalog_clear(struct catalog *catalog)
{
	if (catalog->profiles != shipped_catalog()->profiles)
		real_catalog_clear(catalog);
}
