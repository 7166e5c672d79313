#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "peers.hpp"

namespace phasorblur::bench {
namespace {

cv::Mat wrap(const Pixels& pixels) {
    const int type = pixels.sample == Sample::u8 ? CV_8U : CV_32F;
    return {pixels.height, pixels.width, CV_MAKETYPE(type, pixels.channels), pixels.data};
}

}  // namespace

Filter opencv_filter(const Plane& taps) {
    cv::setNumThreads(1);
    const cv::Mat kernel = cv::Mat(taps.samples, true).reshape(1, taps.height);
    return [kernel](const Pixels& input, const Pixels& output) {
        cv::filter2D(wrap(input), wrap(output), -1, kernel, {-1, -1}, 0, cv::BORDER_REPLICATE);
    };
}

}  // namespace phasorblur::bench
