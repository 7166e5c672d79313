<a xmlns:t="http://ns.google.com/photos/dd/1.0/item/" xmlns:c="http://ns.google.com/photos/dd/1.0/camera/" xmlns:d="http://ns.google.com/photos/dd/1.0/depthmap/" xmlns:i="http://ns.google.com/photos/dd/1.0/image/">
<b t:Mime="image/jpeg" t:Length="0" t:Padding="0"/><b t:Mime="image/png" t:Length="4" t:DataURI="o"/><b t:Mime="image/png" t:Length="4" t:DataURI="d"/>
<b><c:Image i:ItemSemantic="Original" i:ItemURI="o"/><c:DepthMap d:Format="RangeLinear" d:Units="Diopters" d:Near="1" d:Far="9" d:DepthURI="d" d:FocalTable="AACAPwAAAAAAABBBAAAAQQ=="/></b></a>
