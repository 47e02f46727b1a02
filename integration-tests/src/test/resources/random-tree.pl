#!/usr/bin/perl
# Has a kernel's driver write a tree with every form of file, directory and attribute in it. It is Perl since the guest has no Java.
#
#   write FOLDER SEED FILES
#   facts FOLDER              prints all that is to be seen of each file
use strict;
use warnings;
use Digest::MD5;

my $state;
sub below { $state = ($state * 1103515245 + 12345) % 2**31; return ($state >> 8) % $_[0] }
sub any_of { return $_[ below(scalar @_) ] }
sub run { system(@_) == 0 or die "failed: @_" }
my $noise;

# Some of it compresses, and some does not.
sub bytes {
    my $length = shift;
    my $piece = substr $noise, below(1000), any_of(7, 3000, 200_000);
    return substr $piece x ($length / length($piece) + 1), 0, $length;
}
sub name { return join '', map { any_of('a' .. 'z', ' ', '.', "\xc3\xa5", "\xff") } 'x', 0 .. any_of(2, 9, 9, 40, 120) }

sub write_at {
    my ($path, %pieces) = @_;
    open my $file, -e $path ? '+<' : '>', $path or die "$path: $!";
    for (sort { $a <=> $b } keys %pieces) { sysseek $file, $_, 0; syswrite $file, bytes($pieces{$_}) or !$pieces{$_} or die "$path: $!" }
}

# setfattr reads these from a file, which spares a process for each.
my $attributes = '';
sub give_attributes {
    my ($path, $count, $longest) = @_;
    $attributes .= '# file: ' . ($path =~ s/([^\w\/])/sprintf '\\%03o', ord $1/gre) . "\n";
    $attributes .= sprintf "%s.n%d=0x%s00\n", any_of('user', 'user', 'trusted', 'security'), $_, unpack 'H*', bytes(below($longest)) for 1 .. $count;
    $attributes .= "\n";
}

sub write_files {
    my ($count, @folders, @files) = (shift, '.');
    for (1 .. $count) {
        my $path = any_of(@folders) . "/$_" . name();
        my $kind = below(12);
        if ($kind == 0 && length $path < 600) { mkdir $path and push @folders, $path or die "$path: $!" }
        elsif ($kind == 1) { symlink 'x' x any_of(1, 30, 200, 400, 1000), $path or die "$path: $!"; next }
        elsif ($kind == 2 && @files) { link any_of(@files), $path or die "$path: $!" }
        else { write_at($path, map { ($_ ? below(400_000) : 0, below(any_of(1, 100, 2000, 5000, 300_000))) } 0 .. any_of(0, 0, 0, 3)); push @files, $path }
        chown any_of(0, 1000, 4_000_000_000), below(70_000), $path;
        chmod below(010000), $path;
        give_attributes($path, any_of(1, 3, 30), any_of(10, 200)) if below(5) == 0;
        utime below(2**23) * 256, any_of(-1e9, 1e9, 2e9, 1e10) + below(1000), $path if below(2);
    }
    return @files;
}

# In XFS, these are a directory of one block, of a leaf, and of a tree with holes. The last names share a hash there.
sub write_directories {
    for my $count (20, 200, shift) {
        mkdir "many $count";
        my @names = map { sprintf "many $count/%0*d", 10 + $_ % 90, $_ } 1 .. $count;
        link 'empty', $_ or write_at($_) for @names;
        unlink @names[ grep { $_ % 7 == 0 || ($_ > $count / 3 && $_ < $count / 2) } 0 .. $#names ];
    }
    mkdir 'same hash';
    for my $bits (0 .. 599) { write_at('same hash/' . join '', map { $bits >> $_ & 1 ? 'Aaaab' : 'Qaaac' } 0 .. 9) }
    # And these two in Btrfs: they differ by the polynomial of CRC-32C.
    write_at("same hash/$_") for 'aaaaa', "\x90\x17\x8d\x64\x60";
}

sub write_tree {
    my $count = shift;
    $noise = pack 'n*', map { below(65_536) } 1 .. 101_000;
    write_at('empty');
    my @files = write_files($count);
    write_directories(10 * $count);
    write_at('scattered', map { ($_ * 131_072, 1 + below(3000)) } 1 .. 3 * $count);
    write_at('far', (1 << 40) + 5, 10);
    write_at($_, 0, 2_000_000) for 'large', 'with attributes';
    give_attributes('with attributes', 2 * $count, 200);
    give_attributes('large', 2, $ENV{LONGEST_ATTRIBUTE} // 3000);
    open my $setfattr, '|-', 'setfattr', '-h', '--restore=-' or die;
    print $setfattr $attributes;
    close $setfattr or die 'setfattr failed';

    # After a sync, these changes split and share the extents that are on the disk.
    run('sh', '-ec', 'sync -f .; fallocate -l 300K reserved; fallocate -n -l 1M empty; fallocate -p -o 70000 -l 200000 large; cp --reflink=auto large copy
        mknod null c 1 3; mknod wide b 300 70000; mkfifo pipe; setfacl -m u:1234:rw,g:4321:x large; setfacl -m d:u:7:r "many 20"');
    write_at($_, below(200_000), 5000) for 'reserved', 'copy', map { any_of(@files) } 1 .. 10;
    truncate any_of(@files), below(150_000) for 1 .. 10;
}

sub sum_of {
    open my $file, '<', shift or die $!;
    my ($sum, $piece) = Digest::MD5->new;
    sysseek $file, -99_999, 2 if -s $file > 1 << 30;
    $sum->add($piece) while sysread($file, $piece, 1 << 20) // die $!;
    return $sum->hexdigest;
}

my ($command, $folder, $seed, $count) = @ARGV;
chdir $folder or die "cannot enter $folder";
if ($command eq 'write') {
    $state = $seed;
    write_tree($count);
} else {
    $ENV{LC_ALL} = 'C';
    print sort `find . -printf '%p %y %m %n %U:%G %s %b %A@ %T@ %C@ %l\n'`;
    die 'find failed' if $?;
    print map { "$_ " . sum_of($_) . "\n" } sort split /\0/, `find . -type f -size +0 -links -20 -print0`;
    print `find . -type b,c -exec stat -c '%n %t:%T' {} + | sort`;
    print map { join("\n", sort split /\n/) . "\n" } sort split /\n\n/, `getfattr -RPdhm - -e hex .`;
    die 'getfattr failed' if $?;
}
