/* SPDX-License-Identifier: MIT */
/* Runs every TEST, with a Check suite for each file. CK_RUN_SUITE=test-NAME.c picks one. */
#include <stdio.h>

#include "base/file.h"
#include "unit.h"

/* NOLINTNEXTLINE(*-reserved-identifier,cert-dcl*): the linker's names for a section's ends */
extern const struct unit_test *const __start_unit_tests[], *const __stop_unit_tests[];

struct catalog unit_catalog(void)
{
	AUTO(free) char *program = realpath("/proc/self/exe", NULL);
	AUTO(free) char *directory = file_beside(program, "../../data/panels");
	struct catalog catalog = { 0 };
	struct error err = { 0 };

	ck_assert_msg(catalog_add_directory(&catalog, directory, &err), "%s", err.text);
	return catalog;
}

int main(void)
{
	SRunner *runner = srunner_create(NULL);
	const char *file = "";
	TCase *tests = NULL;

	for (const struct unit_test *const *at = __start_unit_tests; at < __stop_unit_tests; at++) {
		if (strcmp((*at)->file, file) != 0) {
			file = (*at)->file;

			Suite *suite = suite_create(basename(file));

			tests = tcase_create("all");
			tcase_set_timeout(tests, 120);
			suite_add_tcase(suite, tests);
			srunner_add_suite(runner, suite);
		}
		tcase_add_loop_test(tests, *(*at)->test, 0, (*at)->rows);
	}
	srunner_run_all(runner, CK_ENV);

	int failed = srunner_ntests_failed(runner);

	printf("unit: %d passed, %d failed\n", srunner_ntests_run(runner) - failed, failed);
	srunner_free(runner);
	return failed > 0;
}
