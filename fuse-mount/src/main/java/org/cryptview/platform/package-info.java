/** All that differs between operating systems, behind one interface. */
@NullMarked
package org.cryptview.platform;

import org.jspecify.annotations.NullMarked;
