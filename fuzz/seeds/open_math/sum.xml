<OMOBJ><OMA><OMS cd="arith1" name="plus"/><OMV name="x"/><OMI>1</OMI><OMF dec="1.5"/><OMSTR>a&amp;</OMSTR></OMA></OMOBJ>
