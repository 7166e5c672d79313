#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "peers.hpp"

namespace phasorblur::bench {
namespace {

cv::Mat wrap(const Plane& plane) {
    return {plane.height, plane.width, CV_32F, const_cast<float*>(plane.samples.data())};
}

}  // namespace

Convolution opencv_filter(const Plane& taps) {
    cv::setNumThreads(1);
    return [taps](const Plane& input, Plane& output) {
        cv::filter2D(wrap(input), wrap(output), CV_32F, wrap(taps), {-1, -1}, 0,
                     cv::BORDER_REPLICATE);
    };
}

}  // namespace phasorblur::bench
