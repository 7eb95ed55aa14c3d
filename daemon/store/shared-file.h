/* SPDX-License-Identifier: MIT */
/* Files that more than one process or user works on, such as the service and its group. */
#pragma once

#include <stdbool.h>

/** Makes an empty file unless there is one, which it never opens. On failure errno says why. */
bool shared_file_create(const char *path);

/** Opens a file with open()'s `flags`, making it if need be. */
int shared_file_open(const char *path, int flags);

/** Makes a directory unless there is one. On failure errno says why. */
bool shared_directory_create(const char *path);

/** Waits until the directory that holds `path` is on disk. On failure errno says why. */
bool shared_directory_sync(const char *path);

/** Gives a finished file its name for good, unless that is taken: then errno is EEXIST. */
bool shared_file_publish(const char *partial, const char *path);

/** Makes any text fit to be part of a file's name on any system, in place. */
void shared_file_tame_name(char *text);
