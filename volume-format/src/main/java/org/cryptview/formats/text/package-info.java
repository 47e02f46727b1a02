/** Text files as editors save them. */
@NullMarked
package org.cryptview.formats.text;

import org.jspecify.annotations.NullMarked;
