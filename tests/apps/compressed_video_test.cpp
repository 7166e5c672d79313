// Video that goes through ffmpeg. These test the first ffmpeg and ffprobe on the PATH.
#include <algorithm>
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

class Studio : public Sandbox {
public:
    /// Runs a script that must succeed, with some short names, and returns all that it printed.
    std::string shoot(const std::string& script) const {  // NOLINT(modernize-use-nodiscard)
        const Outcome outcome = run(R"(set -e; exec 2>&1
            ff() { ffmpeg -v error -nostdin -y "$@"; }
            picture='-f lavfi -i testsrc2=96x64:d=0.2' sound='-f lavfi -i sine=d=0.2'
            x265='-c:v libx265 -pix_fmt yuv420p10le -x265-params log-level=error'
            hlg=setparams=color_trc=arib-std-b67:color_primaries=bt2020:colorspace=bt2020nc
            probe() { ffprobe -v error -of csv=p=0 -show_entries "${@:2}" "file:$1"; }
            frames() { ff -i "file:$1" -map 0:V -fps_mode passthrough "${@:2}" -f rawvideo -; }
            )" + script);
        INFO(outcome.out);
        REQUIRE(outcome.status == 0);
        return outcome.out;
    }
};

}  // namespace

TEST_CASE_METHOD(Studio, "10-bit HLG keeps its tags, its sound and every frame", "[video]") {
    CHECK(shoot(R"(
        ff $picture $sound -vf $hlg $x265 in.mp4
        phasorblur blur in.mp4 -o out.mp4 --radius 5 --quality 100
        frames out.mp4 >got; frames in.mp4 >sharp
        raw='--raw yuv420p10le --size 96x64 --radius 5 --matrix 2020'
        phasorblur blur sharp wanted $raw --transfer hlg
        phasorblur blur sharp as-sdr $raw
        for name in in out; do ff -i $name.mp4 -vn -c copy $name.aac; done
        cmp in.aac out.aac
        probe out.mp4 stream=codec_name,pix_fmt,color_space,color_transfer,color_primaries)") ==
          "hevc,yuv420p10le,bt2020nc,arib-std-b67,bt2020\naac\n");
    CHECK(read_file("got").size() == 5 * 96 * 64 * 3);
    CHECK((read_file("got") == read_file("wanted")));
    CHECK((read_file("got") != read_file("as-sdr")));
}

TEST_CASE_METHOD(Studio, "PQ keeps its mastering data", "[video]") {
    CHECK_THAT(shoot(R"sh(
        display='G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)'
        ff $picture -vf setparams=color_trc=smpte2084 \
            $x265:master-display=$display:max-cll=1000,400 in.mkv
        phasorblur blur in.mkv -o out.mp4 --radius 5 --quality 100
        frames in.mkv |
            phasorblur blur - - --raw yuv420p10le --size 96x64 --radius 5 --transfer pq >wanted
        frames out.mp4 | cmp - wanted
        ffprobe -v error -of default=nw=1:nk=1 -show_frames -read_intervals %+#1 out.mp4 | xargs)sh"),
               Catch::Contains("34000/50000 16000/50000 13250/50000 34500/50000 7500/50000 "
                               "3000/50000 15635/50000 16450/50000 50/10000 10000000/10000") &&
                   Catch::Contains("1000 400"));
}

TEST_CASE_METHOD(Studio, "Each kind of pixel comes back as it was", "[video]") {
    const auto [making, in, out] = GENERATE(table<std::string, std::string, std::string>({
        {"-pix_fmt yuvj422p", "a:b.mov", "-x $(b).mp4"},
        {"-vf scale=95:63", "odd.webm", "%d.mp4"},
        {"-c:v qtrle -vf format=argb,colorchannelmixer=aa=0.5", "in.mov", "out.mov"},
        {"-c:v ffv1 -pix_fmt gray16le", "in.avi", "out.mkv"},
    }));
    CAPTURE(making);
    CHECK(shoot("in='" + in + "' out='" + out + "'; ff $picture " + making + R"( "file:$in"
        phasorblur blur --radius 0 --quality 100 -- "$in" "$out"
        for name in "$in" "$out"; do
            { probe "$name" stream=width,height,pix_fmt; frames "$name"; } >"./$name.all"
        done
        cmp "./$in.all" "./$out.all")") == "");
}

TEST_CASE_METHOD(Studio, "YUV with alpha keeps its colour, or a warning says what is lost",
                 "[video]") {
    CHECK_THAT(shoot(R"(
        ff -f lavfi -i color=0xc06030@0.5:64x64:d=0.08,format=yuva420p \
            -vf setparams=colorspace=bt709 -lossless 1 in.webm
        phasorblur blur in.webm out.webm --radius 3 --quality 100
        for name in in out; do ff -c:v libvpx-vp9 -i $name.webm -f rawvideo $name.yuva; done
        phasorblur blur in.webm out.mp4 --radius 3)"),
               Catch::StartsWith("phasorblur: warning: out.mp4: the video loses its alpha"));
    const std::string before = read_file("in.yuva");
    const std::string after = read_file("out.yuva");
    CHECK(before.size() == 2 * 64 * 64 * 5 / 2);
    CHECK(std::equal(before.begin(), before.end(), after.begin(), after.end(),
                     [](char a, char b) { return std::abs((a & 255) - (b & 255)) <= 1; }));
}

TEST_CASE_METHOD(Studio, "Uneven frames that start late keep their times", "[video]") {
    CHECK(shoot(R"(
        ff $picture $sound -vf 'settb=1/90000,setpts=45000+N*3001+N*N*700' -fps_mode passthrough \
            -enc_time_base:v 1/90000 -c:a alac -output_ts_offset 2 in.mp4
        phasorblur blur in.mp4 -o out.mp4 --radius 3
        probe out.mp4 packet=pts -select_streams v | sort -n
        probe out.mp4 stream=start_time -select_streams a)") ==
          "225000\n228701\n233802\n240303\n248204\n2.000000\n");
}

TEST_CASE_METHOD(Studio, "A broadcast's clock may wrap round, but one that jumps back is named",
                 "[video]") {
    // The clock has 33 bits, at 90 kHz.
    CHECK_THAT(shoot(R"(
        ff $picture -c:v libx264 -bf 0 -output_ts_offset 95442.2 in.ts
        phasorblur blur in.ts -o out.mkv --radius 3
        probe out.mkv packet=pts | sort -n | xargs
        ff $picture -c:v libx264 part.ts; cat part.ts part.ts >joined.ts
        phasorblur blur joined.ts -o out.mp4 --radius 3)"),
               Catch::StartsWith("0 40 80 120 160\n") && Catch::Contains("clock runs backwards"));
}

TEST_CASE_METHOD(Studio, "Other tracks, chapters and metadata go from MP4 to MKV and back",
                 "[video]") {
    write_file("text.srt", "1\n00:00:00,050 --> 00:00:00,150\nHello\n");
    write_file("about",
               ";FFMETADATA1\ntitle=Film\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=1\ntitle=One\n");
    CHECK(shoot(R"(
        ff $picture -frames 1 cover.png
        ff $picture $sound -i text.srt -i cover.png -i about -map 0 -map 1 -map 1 -map 2 -map 3 \
            -map_metadata 4 -c:v:1 copy -disposition:v:1 attached_pic -c:s mov_text \
            -metadata:s:a:1 language=fra in.mp4
        phasorblur blur in.mp4 -o between.mkv --radius 3
        phasorblur blur between.mkv -o out.mp4 --radius 3
        probe out.mp4 stream=codec_name:stream_disposition=attached_pic:stream_tags=language |
            grep -v bin_data
        probe out.mp4 chapter_tags=title:format_tags=title)") ==
          "h264,0,und\naac,0,und\naac,0,fra\nmov_text,0,und\npng,1\nOne\nFilm\n");
    CHECK_THAT(
        shoot("phasorblur blur in.mp4 -o out.webm --radius 3; probe out.webm stream=codec_name"),
        Catch::Contains("track 2 is converted to Opus") &&
            Catch::Contains("(cover, png) is left out") &&
            Catch::EndsWith("vp9\nopus\nopus\nwebvtt\n"));
}

TEST_CASE_METHOD(Studio, "A rotated clip comes out upright, with maps in either orientation",
                 "[video]") {
    CHECK(shoot(R"(
        ff $picture -vf setsar=4/3 flat.mp4
        ff -display_rotation 90 -i flat.mp4 -c copy in.mp4 2>/dev/null ||
            ff -i flat.mp4 -c copy -metadata:s:v rotate=90 in.mp4
        ff -i in.mp4 upright.y4m
        ff $picture -vf 'format=gray,geq=255*lt(X\,40)*lt(Y\,30)' stored.y4m \
            -vf 'format=gray,geq=255*lt(X\,40)*lt(Y\,30),transpose=cclock' shown.y4m
        phasorblur focus upright.y4m wanted.y4m --mask shown.y4m --radius 5
        phasorblur focus in.mp4 out.mp4 --mask stored.y4m --radius 5 --quality 100
        phasorblur focus in.mp4 out.y4m --mask shown.y4m --radius 5
        frames wanted.y4m >wanted
        for name in out.mp4 out.y4m; do frames $name | cmp - wanted; done
        probe out.mp4 stream=width,height,sample_aspect_ratio)") == "64,96,3:4\n");
}

TEST_CASE_METHOD(Studio, "Compressed maps and mattes are paired by time", "[video]") {
    CHECK_THAT(shoot(R"(
        ff $picture in.mkv
        edge() {
            ff -f lavfi -i nullsrc=96x64:r=$1:d=$2 \
                -vf 'format=gray,geq=255*lt(X\,20.5+T*200)' "${@:3}"
        }
        edge 25 0.2 same.y4m; edge 75 0.2 -c:v ffv1 triple.mkv; edge 50 0.08 short.mp4
        edge 50 0.2 -c:v png -pix_fmt rgb24 double.mov
        ff $picture -frames 1 -pix_fmt gray nearness.pgm
        focus() { phasorblur focus in.mkv --radius 5 "$@"; }
        focus wanted.y4m --mask same.y4m
        focus got.y4m --mask triple.mkv; cmp got.y4m wanted.y4m
        focus wanted.y4m --mask same.y4m --disparity nearness.pgm
        focus got.y4m --mask double.mov --disparity nearness.pgm; cmp got.y4m wanted.y4m
        focus never.mp4 --mask short.mp4 || test ! -e never.mp4)"),
               Catch::StartsWith("phasorblur: short.mp4: the clip of maps ends before the video"));
}

TEST_CASE_METHOD(Studio, "Clips and pictures go into a folder together, at any quality",
                 "[video]") {
    shoot(R"(
        ff $picture a.mp4 -frames 1 b.ppm
        phasorblur blur a.mp4 b.ppm -o best --radius 1
        phasorblur blur a.mp4 -o worse --radius 1 --quality 30)");
    CHECK(files_in("best") == Names{"a.mp4", "b.ppm"});
    CHECK(read_file("worse/a.mp4").size() < read_file("best/a.mp4").size() / 2);
}

TEST_CASE_METHOD(Studio, "A video that fails leaves nothing, and harms nothing", "[video]") {
    shoot(R"(
        ff -f lavfi -i testsrc2=96x64:d=1 in.mkv
        head -c $(($(wc -c <in.mkv) * 2 / 3)) in.mkv >cut.mkv
        printf "ffconcat version 1.0\nfile in.mkv\n" >list.mp4
        printf ....ftypisom >junk.mp4
        printf precious >out.mp4)");
    const Names before = files_in();
    const std::string blur = "phasorblur blur -o out.mp4 --radius 1 ";
    for (const auto& [script, words] : std::vector<std::pair<std::string, std::string>>{
             {blur + "cut.mkv", "cut.mkv: the file ends too soon"},
             {"phasorblur blur -o new.mp4 --radius 1 cut.mkv", "ends too soon"},
             {blur + "junk.mp4", "junk.mp4: ffmpeg cannot read it"},
             {blur + "list.mp4", "not Y4M or any other known kind of video"},
             {blur + "- <in.mkv", "must be a named file"},
             {"ulimit -f 2; " + blur + "in.mkv", "out.mp4: ffmpeg cannot write it"},
             {"PATH=${PATH%%:*}; " + blur + "in.mkv", "ffprobe is not on the PATH"}}) {
        const Outcome outcome = run(script);
        CAPTURE(script);
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, Catch::Contains(words));
        CHECK(files_in() == before);
    }
    // The clip never ends, and the signal comes once ffmpeg has begun to write.
    CHECK(run(R"(
        exec 3< <(ffmpeg -v quiet -nostdin -f lavfi -i testsrc2=96x64 -f yuv4mpegpipe -)
        phasorblur blur - -o out.mp4 --radius 1 <&3 &
        until [ -s .phasorblur-*.part ]; do kill -0 $! || exit; sleep 0.02; done
        kill $!; wait $!)")
              .status == 128 + 15);
    CHECK(files_in() == before);
    CHECK(read_file("out.mp4") == "precious");
}

TEST_CASE_METHOD(Studio, "The manual's pipe keeps the colours and their tags", "[video]") {
    const std::string manual = read_file(MANUAL_FOLDER "/video.md");
    const std::size_t start = manual.find("tags=$(ffprobe");
    REQUIRE(start != std::string::npos);
    write_file("pipe.sh", manual.substr(start, manual.find("```", start) - start));
    CHECK(shoot(R"(
        ff -f lavfi -i color=0xc06030:64x64:d=0.2 $sound -vf $hlg $x265 in.mp4
        bash -eo pipefail pipe.sh 2>log
        frames in.mp4 >before; frames out.mp4 >after
        probe out.mp4 stream=codec_type,pix_fmt,color_space,color_transfer,color_primaries)") ==
          "video,yuv420p10le,bt2020nc,arib-std-b67,bt2020\naudio\n");
    const std::string before = read_file("before");
    const std::string after = read_file("after");
    REQUIRE(before.size() == after.size());
    const auto code = [](const std::string& bytes, std::size_t at) {
        return (bytes[at] & 255) + 256 * bytes[at + 1];
    };
    int most = 0;
    for (std::size_t at = 0; at < before.size(); at += 2)
        most = std::max(most, std::abs(code(before, at) - code(after, at)));
    CHECK(most <= 4);  // One 8-bit code.
}

}  // namespace phasorblur::testing
