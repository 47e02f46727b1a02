/** The types of file system: how each is recognised, what state it is in, and its driver if we have one. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fs;
