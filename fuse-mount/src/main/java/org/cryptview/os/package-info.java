/** What Linux and macOS each do in their own way. */
@org.jspecify.annotations.NullMarked
package org.cryptview.os;
