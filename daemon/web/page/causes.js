/* SPDX-License-Identifier: MIT */
/* The catalogue of causes: English, Traditional Chinese, Simplified Chinese (both model-made). */

/**
 * By failure code. A star stands for any other word, whose name takes the place of {name}.
 * @type {Record<string, Translations>}
 */
export const CAUSES = {
	"edid.no_answer": ["The panel does not answer. Check the cable.", "面板沒有回應，請檢查排線。", "面板没有响应，请检查排线。"],
	"edid.blank": ["The panel's EDID is blank.", "面板的 EDID 是空白的。", "面板的 EDID 是空白的。"],
	"edid.header": ["The panel's EDID has a broken header.", "面板的 EDID 標頭損壞。", "面板的 EDID 头部损坏。"],
	"edid.checksum": ["The panel's EDID is corrupt.", "面板的 EDID 資料損壞。", "面板的 EDID 数据损坏。"],
	"edid.incomplete": ["Part of the panel's EDID is missing.", "面板的 EDID 不完整。", "面板的 EDID 不完整。"],
	"edid.unstable": ["The EDID reads differently each time. Check the cable.", "每次讀到的 EDID 都不同，請檢查排線。", "每次读到的 EDID 都不同，请检查排线。"],
	"edid.mismatch": ["The EDID is not the approved one.", "EDID 與核准版本不符。", "EDID 与批准版本不符。"],
	"edid.wrong_hw_code": ["Wrong label: the panel has another H/W code.", "標籤錯誤：面板的 H/W 代碼不同。", "标签错误：面板的 H/W 代码不同。"],
	"edid.wrong_model": ["Wrong label: the panel is another model.", "標籤錯誤：面板是其他型號。", "标签错误：面板是其他型号。"],
	"hpd.no_panel": ["No panel was found. Check the cable.", "未偵測到面板，請檢查排線。", "未检测到面板，请检查排线。"],
	"hpd.missing": ["The panel does not signal that it is ready.", "面板未送出就緒訊號（HPD）。", "面板未发出就绪信号（HPD）。"],
	"inrush.high": ["The panel draws too much current at switch-on.", "面板上電瞬間電流過大。", "面板上电瞬间电流过大。"],
	"idd.high": ["The panel draws too much current.", "面板工作電流過大。", "面板工作电流过大。"],
	"idd.low": ["The panel draws too little current. Check the cable.", "面板工作電流過小，請檢查排線。", "面板工作电流过小，请检查排线。"],
	"idd.short": ["The panel has a short circuit.", "面板短路。", "面板短路。"],
	"backlight.open": ["The backlight does not light.", "背光不亮。", "背光不亮。"],
	"backlight.short": ["The backlight has a short circuit.", "背光短路。", "背光短路。"],
	"backlight.supply": ["The fixture's backlight supply is out of range.", "治具的背光電源超出範圍。", "治具的背光电源超出范围。"],
	"vdd.low": ["The fixture's supply voltage is too low.", "治具的電源電壓過低。", "治具的电源电压过低。"],
	"vdd.high": ["The fixture's supply voltage is too high.", "治具的電源電壓過高。", "治具的电源电压过高。"],
	"vdd_rise.high": ["The fixture's supply rises too slowly.", "治具的電源上升太慢。", "治具的电源上升太慢。"],
	"vdd_rise.low": ["The fixture's supply rises too fast.", "治具的電源上升太快。", "治具的电源上升太快。"],
	"vdd_fall.high": ["The fixture's supply falls too slowly.", "治具的電源下降太慢。", "治具的电源下降太慢。"],
	"ripple.high": ["The fixture's supply is too noisy.", "治具的電源漣波過大。", "治具的电源纹波过大。"],
	"sequence.*": ["The station missed the power timing.", "測試站未達到電源時序要求。", "测试站未达到电源时序要求。"],
	"video_sequence.*": ["The station missed the video timing.", "測試站未達到訊號時序要求。", "测试站未达到信号时序要求。"],
	"link.lanes": ["The panel offers too few eDP lanes.", "面板的 eDP 通道數不足。", "面板的 eDP 通道数不足。"],
	"link.rate": ["The panel's eDP link is too slow.", "面板的 eDP 速率不足。", "面板的 eDP 速率不足。"],
	"link.*": ["The panel's eDP link does not answer properly.", "面板的 eDP 連結回應異常。", "面板的 eDP 链路响应异常。"],
	"dimming.*": ["The backlight does not dim as it should.", "背光調光異常。", "背光调光异常。"],
	"luminance.low": ["The picture is too dim.", "畫面太暗。", "画面太暗。"],
	"uniformity_5.high": ["The picture is unevenly lit.", "畫面亮度不均（5 點）。", "画面亮度不均（5 点）。"],
	"uniformity_13.high": ["The picture is unevenly lit towards its edges.", "畫面亮度不均（13 點）。", "画面亮度不均（13 点）。"],
	"chromaticity.*": ["A colour is off: {name}.", "色度超出規格：{name}。", "色度超出规格：{name}。"],
	"visual.*": ["A defect was seen: {name}.", "目視發現缺陷：{name}。", "目视发现缺陷：{name}。"],
	"instrument.timeout": ["An instrument does not answer.", "儀器沒有回應。", "仪器没有响应。"],
	"instrument.crash": ["An instrument's driver stopped.", "儀器的驅動程式已停止。", "仪器的驱动程序已停止。"],
	"instrument.clipped": ["An instrument's range is too small.", "儀器的量程太小。", "仪器的量程太小。"],
	"instrument.coarse": ["An instrument samples too slowly.", "儀器的取樣太慢。", "仪器的采样太慢。"],
	"instrument.*": ["An instrument gave no usable reading.", "儀器未提供可用的讀值。", "仪器未提供可用的读数。"],
	"fixture.ddc": ["The fixture cannot read EDIDs.", "治具無法讀取 EDID。", "治具无法读取 EDID。"],
	"fixture.power_down": ["The fixture could not switch the panel off.", "治具無法將面板斷電。", "治具无法将面板断电。"],
	"fixture.hpd_late": ["The station missed the panel's HPD timing.", "測試站未能及時讀取 HPD。", "测试站未能及时读取 HPD。"],
	"load.*": ["The fixture's test load could not be measured.", "無法量測治具的測試負載。", "无法测量治具的测试负载。"],
	"supply.*": ["The fixture's power supply could not be set.", "無法設定治具的電源供應器。", "无法设置治具的电源。"],
	"reference.passed": ["A known-bad reference panel passed.", "已知不良的標準樣品被判為合格。", "已知不良的标准样品被判为合格。"],
	"fixture.*": ["The fixture is not working.", "治具故障。", "治具故障。"],
	"station.store": ["The result cannot be saved, so it does not count.", "結果無法儲存，因此不計。", "结果无法保存，因此不计。"],
	"station.*": ["The station could not complete the test.", "測試站無法完成測試。", "测试站无法完成测试。"],
	"aborted.request": ["The test was stopped on request.", "測試已依要求中止。", "测试已按要求中止。"],
	"aborted.lid": ["The lid was opened.", "上蓋被打開。", "上盖被打开。"],
	"aborted.prompt": ["Nobody answered in time.", "未在時限內回答。", "未在时限内回答。"],
	"aborted.*": ["The station stopped during the test.", "測試站在測試中停止。", "测试站在测试中停止。"],
	"rule.passed_before": ["This panel has passed before.", "此面板先前已測試合格。", "此面板此前已测试合格。"],
	"*.high": ["{name} is too high.", "{name}過高。", "{name}过高。"],
	"*.low": ["{name} is too low.", "{name}過低。", "{name}过低。"],
	"*.invalid": ["{name} could not be measured.", "無法量測{name}。", "无法测量{name}。"],
};

/**
 * What to do about a refusal, by words of the station's message.
 * @type {[string, Translations][]}
 */
export const REFUSALS = [
	["is no known serial", ["Unknown barcode. Scan the shipping label.", "無法識別的條碼，請掃描出貨標籤。", "无法识别的条码，请扫描出货标签。"]],
	["say which fixture", ["First scan a fixture's barcode, or touch its tile.", "請先掃描治具條碼，或點選治具。", "请先扫描治具条码，或点选治具。"]],
	["is busy", ["Busy. Scan again after the verdict.", "測試中，請在判定後再掃描。", "测试中，请在判定后再扫描。"]],
	["not of the work order", ["This panel is not of the work order. Set it aside.", "此面板不屬於目前工單，請另外放置。", "此面板不属于当前工单，请另行放置。"]],
	["not completed in time", ["Too slow. Scan the label again.", "掃描逾時，請重新掃描標籤。", "扫描超时，请重新扫描标签。"]],
	["lid is open", ["Close the lid and scan again.", "請關上上蓋後重新掃描。", "请关上上盖后重新扫描。"]],
	["button was not pressed", ["Start was not pressed. Scan again.", "未按下啟動鈕，請重新掃描。", "未按下启动按钮，请重新扫描。"]],
	["reference panel is due", ["Test this shift's reference panel first.", "請先測試本班的標準樣品。", "请先测试本班的标准样品。"]],
	["limit of retests", ["This panel may not be tested again. Set it aside.", "此面板已達重測上限，請另外放置。", "此面板已达重测上限，请另行放置。"]],
	["keyboard layout", ["The scanner has the wrong keyboard layout.", "掃描器的鍵盤配置錯誤。", "扫描枪的键盘布局错误。"]],
];
