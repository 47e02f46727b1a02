/** What the program knows of each file system: its drivers, and how it is made, grown and repaired. Each has a package below. */
@org.jspecify.annotations.NullMarked
package org.cryptview.fstools;
