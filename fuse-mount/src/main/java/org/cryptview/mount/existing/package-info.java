/** Finds mounts in the system's mount table, and ends them. */
@org.jspecify.annotations.NullMarked
package org.cryptview.mount.existing;
