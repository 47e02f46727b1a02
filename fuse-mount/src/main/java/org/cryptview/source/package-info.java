/** What a container's bytes lie in. Each kind has a package below. */
@org.jspecify.annotations.NullMarked
package org.cryptview.source;
