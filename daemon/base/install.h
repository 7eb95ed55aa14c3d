/* SPDX-License-Identifier: MIT */
/* Where the product's own parts are: in a build tree, installed, or installed and then moved. */
#pragma once

enum install_part {
	INSTALL_HELPER,
	INSTALL_PLUGIN,
	INSTALL_DATA,
};

/** Returns the path of the part called `name`, to be freed. */
char *install_path(enum install_part part, const char *name);
