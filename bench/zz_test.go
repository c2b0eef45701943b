package bench
import ("testing";"time";"fmt";"os";"regexp"
"github.com/klauspost/reedsolomon"
"github.com/rsmend/rsmend/kernels"
"github.com/rsmend/rsmend"
"github.com/rsmend/rsmend/shard"
"slices")
func TestZ(t *testing.T){ type it struct{name string; n int; f func(); ts []float64}; var its []*it; re:=regexp.MustCompile(os.Getenv("P"))
 add:=func(name string,n int,f func()){ if re.MatchString(name){its=append(its,&it{name,n,f,nil})}}
 for _,s:=range []shape{{10,4,4096},{10,4,65536},{10,4,1<<20},{10,4,16<<20},{223,32,4096},{223,32,1024+64}} { for _,al:=range []string{"al","mk"} {
  sh:=shardsOf(reedsolomon.AllocAligned(1,(s.data+s.parity)*s.size)[0],s.data+s.parity); if al=="mk" {for i:=range sh {sh[i]=make([]byte,s.size+1000*i)[1000*i:]}}
  for i:=range sh { for j:=range sh[i] {sh[i][j]=byte(i+j)}}
  rep:=max(1,200000/s.size/s.data); one:=reedsolomon.WithMaxGoroutines(1)
  for k,c:=range []stripeCodec{newKlauspost(t,s.data,s.parity,one),newCodec(t,s.data,s.parity),newKlauspost(t,s.data,s.parity,one,reedsolomon.WithAVX512(false), reedsolomon.WithGFNI(false), reedsolomon.WithAVXGFNI(false)),newCodec(t,s.data,s.parity,shard.WithBackend(kernels.AVX2))} {
   add(fmt.Sprint(s.data,"/",s.size,al,"/",[]string{"k","us","k2","us2"}[k]),rep*s.data*s.size,func(){for range rep {c.Encode(sh)}})}}}
 for _,mb:=range []int{1,8,32,400} { b:=make([]byte,mb*2048*255); for i:=range b {b[i]=0}; for _,be:=range kernels.Available()[:2]{c:=newCode(t,rs255,rsmend.WithBackend(be)); add(fmt.Sprint("clean",mb,be),mb*2048*223,func(){c.DecodeBatch(b,nil,nil)})}}
 for t0:=time.Now();time.Since(t0)<5*time.Second; { for _,i:=range its { i.f(); for range 2 {t:=time.Now(); i.f(); i.ts=append(i.ts,float64(i.n)/float64(time.Since(t)))}}}
 for k,i:=range its { slices.Sort(i.ts); fmt.Printf("%-20s %5.1f/%5.1f  ",i.name,i.ts[len(i.ts)/2],i.ts[len(i.ts)-1]); if k%4==3 {fmt.Println()}}
}
