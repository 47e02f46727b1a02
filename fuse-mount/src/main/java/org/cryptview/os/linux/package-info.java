/** Linux. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os.linux;
