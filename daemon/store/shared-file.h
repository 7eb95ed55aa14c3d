/* SPDX-License-Identifier: MIT */
/* Files in the state directory that the service and its group both write, whoever makes them. */
#pragma once

#include <stdbool.h>

/** Makes an empty file unless there is one, which it never opens. On failure errno says why. */
bool shared_file_create(const char *path);

/** Opens a file with open()'s `flags`, making it if need be. */
int shared_file_open(const char *path, int flags);

/** Makes a directory unless there is one. On failure errno says why. */
bool shared_directory_create(const char *path);
