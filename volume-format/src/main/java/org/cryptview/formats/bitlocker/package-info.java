/** BitLocker from Vista to Windows 11, and To Go. libbde's documentation describes the format; all is little-endian. */
@NullMarked
package org.cryptview.formats.bitlocker;

import org.jspecify.annotations.NullMarked;
