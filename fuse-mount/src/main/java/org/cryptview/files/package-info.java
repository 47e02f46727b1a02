/** Opening and locking the files that hold containers and headers. */
@NullMarked
package org.cryptview.files;

import org.jspecify.annotations.NullMarked;
