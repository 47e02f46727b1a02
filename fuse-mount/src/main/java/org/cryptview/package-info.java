/** The program's entry point. */
@org.jspecify.annotations.NullMarked
package org.cryptview;
