/* SPDX-License-Identifier: MIT */
#include "panel/catalog.h"

#include <ctype.h>
#include <dirent.h>

#include "base/text.h"

void model_key(const char *model, char key[MODEL_SIZE + 1])
{
	size_t length = 0;

	/* One longer than any model, so that an overlong name matches none. */
	for (; *model && length < MODEL_SIZE; model++)
		if (isalnum((unsigned char)*model))
			key[length++] = (char)toupper((unsigned char)*model);
	key[length] = '\0';
}

const struct profile *catalog_find(const struct catalog *catalog, const char *model)
{
	char wanted[MODEL_SIZE + 1];
	char key[MODEL_SIZE + 1];

	model_key(model, wanted);
	for (size_t i = 0; i < catalog->count; i++) {
		model_key(catalog->profiles[i]->model, key);
		if (text_equal(key, wanted))
			return catalog->profiles[i];
	}
	return NULL;
}

bool catalog_add_file(struct catalog *catalog, const char *path, struct error *err)
{
	AUTO(profile_free) struct profile *profile = profile_load(path, err);

	if (!profile)
		return false;

	const struct profile *twin = catalog_find(catalog, profile->model);

	if (twin)
		return error_set(err, "%s and %s both describe %s; remove one", twin->path, path,
				 twin->model);
	catalog->profiles = xreallocarray(catalog->profiles, catalog->count + 1, sizeof(void *));
	catalog->profiles[catalog->count++] = STEAL(profile);
	return true;
}

static int is_profile(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && suffix && strcasecmp(suffix, ".conf") == 0;
}

bool catalog_add_directory(struct catalog *catalog, const char *directory, struct error *err)
{
	AUTO(free) struct dirent **entries = NULL;
	int count = scandir(directory, &entries, is_profile, alphasort);
	bool good = true;

	if (count < 0)
		return error_errno(err, "cannot list the profiles in %s", directory);
	if (count == 0)
		return error_set(err, "%s holds no profile; their names end in .conf", directory);
	for (int i = 0; i < count; i++) {
		AUTO(free) char *path = xasprintf("%s/%s", directory, entries[i]->d_name);

		good = good && catalog_add_file(catalog, path, err);
		free(entries[i]);
	}
	return good;
}

void catalog_clear(struct catalog *catalog)
{
	for (size_t i = 0; i < catalog->count; i++)
		profile_free(catalog->profiles[i]);
	free(catalog->profiles);
	*catalog = (struct catalog){ 0 };
}
