package grs
import ("testing";"time";"fmt";"math/rand";"bytes";"os";"regexp";"slices"
"github.com/rsmend/rsmend/gf256"
"github.com/rsmend/rsmend/kernels")
type item struct{g,name string; pre,f func(); reps,div int; b time.Duration}
func TestStages(t *testing.T) {
 f,_:=gf256.New(0x11d); var items []*item; re:=regexp.MustCompile(os.Getenv("P"))
 mk:=func(n,r int)Spec{ sp:=Spec{Field:f,Checks:r}
 for i:=range n { sp.Locators=append(sp.Locators,f.Exp(n-1-i)); sp.Multipliers=append(sp.Multipliers,1)}; return sp}
 n,r:=255,32
 for _,be:=range kernels.Available()[:3] {
  best:=func(name string,fn func()){ fn(); if re.MatchString(be.String()+"/k/"+name){items=append(items,&item{be.String()+" k",name,func(){},fn,10,10,time.Hour})}}
  o:=DefaultOptions(); o.Backend=be
  c:=New(mk(n,r),o); s:=GetScratch(); u:=c.unit
  data:=make([]byte,64*n); for w:=range 64 { for _,p:=range rand.Perm(n)[:r/2] {data[w*n+p]=byte(1+rand.Intn(255))}}
  rows:=sized(&s.group,300)
  best("gather",func(){u.Gather(rows[:n],data,&s.spare)})
  best("moments",func(){c.moments(s,rows,&c.tile.adjacent,nil)})
  save:=s.current; tl:=tile{moments:&s.current,dirty:^uint64(0)}
  best("basis",func(){c.syndromes(&s.packed)})
  var l int
  best("bm",func(){copy(s.current[:r],save[:]); c.syndromes(&s.current); l=c.findLocators(s,&tl)})
  best("omega",func(){u.Evaluator(s.evaluator[:l],s.locator[:],s.current[:r])})
  best("forney",func(){c.forney(s,l,rows,&c.tile.adjacent)})
  d:=bytes.Clone(data); best("scatter",func(){u.Scatter(d,n,rows[:n],&s.spare)})
  e2e:=func(name string,n,r,depth,errs,eras,every int,enc bool){ if !re.MatchString(be.String()+"/e/"+name){return}
   fr:=New(mk(n,r),o).Frames(depth,1); words:=(2048+depth-1)/depth*depth; src:=make([]byte,words*n); big:=bytes.Clone(src); var er []int
   for w:=0;w<words;w+=every { for k,p:=range rand.Perm(n)[:errs+eras] {at:=fr.offset(w)+p*depth; src[at]=byte(1+rand.Intn(255)); if k<eras {er=append(er,at)}}}
   slices.Sort(er)
   items=append(items,&item{be.String()+" e",name,func(){copy(big,src)},func(){if enc {fr.Encode(big)} else {fr.Decode(big,er,nil)}},1,32,time.Hour})}
  e2e("clean",n,r,1,0,0,1,false);e2e("enc",n,r,1,0,0,1,true);e2e("1/100",n,r,1,16,0,100,false)
  for _,e:=range []int{1,2,3,8,16}{e2e(fmt.Sprint("e",e),n,r,1,e,0,1,false)}
  e2e("x32",n,r,1,0,32,1,false);e2e("x16e8",n,r,1,8,16,1,false);e2e("dvb8",204,16,1,8,0,1,false)
  for _,d:=range []int{4,5,16,40,64,2048}{e2e(fmt.Sprint("d",d),n,r,d,0,0,1,false);e2e(fmt.Sprint("d",d,"e16"),n,r,d,16,0,1,false)}
 }
 for t0:=time.Now();time.Since(t0)<8*time.Second; { for _,it:=range items { for range 3 { it.pre(); t:=time.Now(); for range it.reps {it.f()}; it.b=min(it.b,time.Since(t)) }}}
 g:="";for _,it:=range items { if it.g!=g {g=it.g;fmt.Print("\n",g,": ")}; fmt.Print(it.name,"=",int(it.b)/it.div," ")}; fmt.Println()
}
